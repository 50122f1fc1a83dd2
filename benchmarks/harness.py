"""Time a kernel beside its peer, on the same input in the same process."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

PORESCOPE = [sys.executable, "-m", "porescope"]
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Timing(Generic[Answer]):
    """Items a second, and what the timed call returned."""

    rate: float
    answer: Answer


def measure(call: Callable[[], Answer], items: float, clock: Callable[[], float] = time.process_time) -> Timing[Answer]:
    """The best rate of a call that handles ``items``, after one call to compile and warm up.

    It repeats at least twice, and for a second. CPU time is the default, since other work disturbs it less.
    """
    answer, seconds = call(), list[float]()
    while len(seconds) < 2 or sum(seconds) < 1:
        started = clock()
        call()
        seconds.append(clock() - started)
    return Timing(items / min(seconds), answer)


@dataclass(frozen=True)
class Comparison:
    """Our rate and the baseline's, in ``unit`` a second.

    ``target`` is the least ratio aimed at. ``difference`` is how far the two answers lie apart, and the run fails if
    that passes ``tolerance``: a fast wrong answer is no result.
    """

    name: str
    unit: str
    ours: float
    baseline: str
    theirs: float
    target: float | None = None
    difference: float | None = None
    tolerance: float = np.inf
    remark: str = ""

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    @property
    def agrees(self) -> bool:
        return self.difference is None or self.difference <= self.tolerance


def relative_difference(ours: ArrayLike, theirs: ArrayLike) -> float:
    """The largest difference as a share of the largest value. NaN on one side only is an infinite difference."""
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    if (np.isnan(ours) != np.isnan(theirs)).any():
        return np.inf
    return float(np.nanmax(np.abs(ours - theirs)) / np.nanmax(np.abs(theirs)))


def table(headings: list[str], rows: list[list[str]]) -> str:
    """A Markdown table, padded so that it also reads in a terminal."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    lines = [headings, ["-" * width for width in widths], *rows]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def comparison_table(comparisons: list[Comparison]) -> str:
    def row(c: Comparison) -> list[str]:
        target = "" if c.target is None else f"{c.target:g} ({'met' if c.ratio >= c.target else 'MISSED'})"
        difference = "" if c.difference is None else f"{c.difference:.1e}{'' if c.agrees else ' (TOO LARGE)'}"
        rates = [f"{_rounded(c.ours)} {c.unit}/s", c.baseline, _rounded(c.theirs), _rounded(c.ratio)]
        return [c.name, *rates, target, difference, c.remark]

    headings = ["kernel", "rate", "baseline", "its rate", "ratio", "target", "answers differ by", "remark"]
    return table(headings, [row(comparison) for comparison in comparisons])


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"
