"""Find the header words that hold line numbers, from how they change along the first traces."""

import itertools
from dataclasses import dataclass

import numpy as np

from porescope.arrays import Integers
from porescope.io.segy.layout import TRACE_HEADER_BYTES, Layout
from porescope.io.segy.options import Word

LARGEST_LINE = 999_999
"""Beyond this, a number is more likely a coordinate, or a line number times a power of ten."""
_USUAL_PAIRS = [(189, 193), (9, 21), (221, 21), (5, 21), (17, 21), (181, 185), (9, 13), (17, 13), (221, 225)]
_USUAL_CROSSLINES = (193, 21)
_TRACE_COUNTERS = range(1, 9)
"""These restart on each line as a crossline does, but would shear a ragged survey."""
_SHORTLIST = 8


@dataclass(frozen=True)
class _Candidate:
    word: Word
    index: Integers
    """The word's values as steps from its smallest."""

    @property
    def oddness(self) -> tuple[bool, bool, bool]:
        word = self.word
        return word.size != 4 or word.byte % 4 != 1, word.scale != 1, word.byte not in _USUAL_CROSSLINES


def suggest_lines(layout: Layout, headers: np.ndarray) -> tuple[Word, Word] | None:
    """The likeliest inline and crossline of a 3-D survey: one holds still while the other counts and starts again."""
    slow, fast = [], []
    for byte, size in itertools.product(range(1, TRACE_HEADER_BYTES, 2), (4, 2)):
        if byte + size - 1 <= TRACE_HEADER_BYTES and (candidate := _candidate(layout, headers, Word(byte, size))):
            steps = np.diff(candidate.index)
            if np.mean(steps == 0) >= 0.5 and ((steps >= 0).all() or (steps <= 0).all()):
                slow.append(candidate)
            elif np.mean(np.abs(steps) == 1) >= 0.5 and np.unique(candidate.index).size <= 0.75 * len(headers):
                fast.append(candidate)
    ranked = []
    for held, counting in itertools.product(*(sorted(c, key=lambda c: c.oddness)[:_SHORTLIST] for c in (slow, fast))):
        width = int(counting.index.max()) + 1
        fill = len(headers) / (width * (int(held.index.max()) + 1))
        if fill < 0.1 or np.unique(held.index * width + counting.index).size < len(headers):
            continue
        pair = (held.word, counting.word)
        if (counting.word.byte, held.word.byte) in _USUAL_PAIRS or held.word.byte in _USUAL_CROSSLINES:
            pair = pair[::-1]
        unusual = (*_USUAL_PAIRS, (pair[0].byte, pair[1].byte)).index((pair[0].byte, pair[1].byte))
        odd_place, scaled, not_crossline = (a + b for a, b in zip(held.oddness, counting.oddness, strict=True))
        ranked.append(((counting.word.byte in _TRACE_COUNTERS, odd_place, scaled, unusual, not_crossline, -fill), pair))
    return min(ranked, key=lambda entry: entry[0])[1] if ranked else None


def suggest_counter(layout: Layout, headers: np.ndarray) -> Word | None:
    """The word that numbers the traces of a 2-D line: the CDP if it does, else a shot point or a trace count."""
    for word in map(Word, (21, 193, 17, 5, 1)):
        candidate = _candidate(layout, headers, word)
        if candidate and np.unique(candidate.index).size == len(headers) >= candidate.index.max() / 10:
            return candidate.word
    return None


def _candidate(layout: Layout, headers: np.ndarray, word: Word) -> _Candidate | None:
    values = layout.word(headers, word).astype(np.int64)
    if values.min() == values.max():
        return None
    if word.size == 4 and not (values % 2**16).any():  # a 2-byte word and the zeros after it
        return None
    largest, power = np.abs(values).max(), 1
    if largest > LARGEST_LINE:
        common = np.gcd.reduce(values)
        power = max(10**exponent for exponent in range(7) if common % 10**exponent == 0)
        if largest // power > LARGEST_LINE:
            return None
    steps = values - values.min()
    return _Candidate(Word(word.byte, word.size, 1 / power if power > 1 else 1), steps // np.gcd.reduce(steps))
