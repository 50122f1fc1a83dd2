"""The `porescope` command. Each subcommand imports its work only when it is called."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from porescope import __version__
from porescope.errors import PorescopeError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

StudyFile = Annotated[Path, typer.Argument(help="The study file.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"porescope {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Porosity, saturation, pore types, cracks and attenuation from wells and prestack seismic."""


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(
    context: typer.Context,
    study: StudyFile,
    cores: Annotated[str | None, typer.Option(metavar="N", help="Cores to use; all by default.")] = None,
) -> None:
    """Run whatever of a study is not up to date. Further flags and targets go to Snakemake."""
    from porescope.commands.run_study import run_study

    run_study(study, cores, context.args)


def main() -> None:
    try:
        app()
    except PorescopeError as problem:
        sys.exit(f"error: {problem}")
