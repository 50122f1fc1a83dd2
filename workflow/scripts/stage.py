"""Every rule's script: the stage itself is a module of the package."""

from porescope.pipeline.execute import execute

if __name__ == "__main__":
    execute(snakemake)  # noqa: F821 (Snakemake defines it)
