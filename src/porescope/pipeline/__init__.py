"""What the Snakefile needs: the study's jobs, their fingerprints and the checks before a run."""
