"""`porescope compare`: which settings differ between two runs, and what that did to scores, wells and volumes."""

import os
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from porescope.commands.differences import (
    Run,
    score_differences,
    setting_differences,
    volume_differences,
    well_differences,
)

PIPED_WIDTH = 200


def compare_results(first: Path, second: Path) -> None:
    """Print the comparison of two folders of results."""
    a, b = Run.open(first), Run.open(second)
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = PIPED_WIDTH
    console.print(f"A: {first}\nB: {second}")

    settings = setting_differences(a, b)
    if settings.empty:
        console.print("\nThe stages that both ran had the same settings, input files and code.")
    else:
        _show(console, "Settings and inputs that differ", settings)

    scores = score_differences(a, b)
    if not scores.empty:
        moved = (scores["rmse A"] != scores["rmse B"]) | ((scores["coverage A"] - scores["coverage B"]).abs() > 0)
        _show_changed(console, "Scores on wells left out of the fit (a lower rmse is better)", scores, moved)
    volumes, remarks = volume_differences(a, b, min(os.cpu_count() or 1, 8))
    for title, table in (("Well logs", well_differences(a, b)), ("Volumes", volumes)):
        if not table.empty:
            _show_changed(console, title, table, table[["largest change", "only in A", "only in B"]].any(axis=1))
    if remarks:
        console.print("\nNot compared:", *remarks, sep="\n  ")


def _show_changed(console: Console, title: str, table: pd.DataFrame, changed: pd.Series) -> None:
    if changed.any():
        _show(console, f"{title}: {changed.sum()} of {len(table)} differ", table[changed])
    else:
        console.print(f"\n{title}: all {len(table)} are identical.")


def _show(console: Console, title: str, frame: pd.DataFrame) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, values in frame.items():
        table.add_column(
            str(name), justify="right" if pd.api.types.is_numeric_dtype(values) else "left", overflow="fold"
        )
    for row in frame.itertuples(index=False):
        table.add_row(
            *("" if pd.isna(cell) else f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
        )
    console.print(f"\n{title}", style="bold")
    console.print(table)
