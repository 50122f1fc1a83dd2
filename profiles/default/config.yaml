# Snakemake reads this by itself. With it a killed run needs no clean-up by hand.
rerun-incomplete: true
# The Snakefile takes a lock of its own, which the system releases when the process dies.
nolock: true
