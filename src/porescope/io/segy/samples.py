"""Turn stored samples into float32, with NaN for no data, after checking that they are what the header says."""

from collections import Counter
from dataclasses import replace

import numpy as np
import segyio
import segyio._segyio  # segyio.tools.native needs it, but segyio loads it only on opening a file

from porescope.arrays import Floats
from porescope.io.segy.layout import Layout
from porescope.io.segy.options import Findings, Word

NULL = -999.25
_HUGE = 1e29
_ROUND_NULLS = (-999.0, -9999.0, -99999.0, -9999.25)
"""These are also honest amplitudes, so they mean no data only in a run, or far beyond the rest of their trace."""
_KIND, _DEAD_KINDS = Word(29, 2), (2, 3)
_WEIGHT = Word(169, 2)
_FLOAT_FORMATS = ("ibm", "ieee")


def decode(layout: Layout, records: np.ndarray, samples: slice = slice(None)) -> Floats:
    """The float32 values of traces given as rows of bytes."""
    stored = records[:, layout.header_bytes :].view(layout.storage)[:, samples]
    if layout.sample_format == "ibm":
        return _from_ibm(stored)
    with np.errstate(over="ignore", invalid="ignore"):
        values = stored.astype(np.float32)
        if layout.storage.kind != "f" and (weight := layout.word(records, _WEIGHT)).any():
            values = np.ldexp(values, -weight[:, None].astype(np.int32))
    return values


def _from_ibm(words: np.ndarray) -> Floats:
    return segyio.tools.native(np.array(words, ">u4", order="C").view(np.uint32), 1, copy=False)


def marked_dead(layout: Layout, records: np.ndarray) -> np.ndarray:
    kind = layout.word(records, _KIND)
    return (kind == _DEAD_KINDS[0]) | (kind == _DEAD_KINDS[1])


def clean(layout: Layout, records: np.ndarray, samples: slice, null: float | None) -> tuple[Floats, Counter[str]]:
    """Decoded traces in which dead traces and null samples are NaN, and how many there were of each."""
    values = decode(layout, records, samples)
    dead = marked_dead(layout, records)
    silent = np.flatnonzero(values[:, values.shape[1] // 2] == 0)
    dead[silent] |= ~values[silent].any(axis=1)
    values[dead] = 0
    counts = Counter({"dead traces": int(dead.sum())})
    lowest, highest = values.min(initial=0), values.max(initial=0)
    if null is not None or not (lowest > max(_ROUND_NULLS) and highest < _HUGE):  # also true if there is a NaN
        missing = ~(np.abs(values) < _HUGE) | (values == NULL)
        if null is not None:
            missing |= np.isclose(values, null, rtol=1e-6, atol=0)  # IBM floats keep as few as 21 bits
        for candidate in _ROUND_NULLS:
            _mark_round_nulls(values, candidate, missing)
        missing[dead] = False
        values[missing] = np.nan
        counts["null samples"] = int(np.count_nonzero(missing))
    values[dead] = np.nan
    return values, counts


def _mark_round_nulls(values: Floats, candidate: float, missing: np.ndarray) -> None:
    equal = values == candidate
    if not equal.any():
        return
    traces = np.flatnonzero(equal.any(axis=1))
    equal = equal[traces]
    in_a_run = (equal[:, :-2] & equal[:, 1:-1] & equal[:, 2:]).any(axis=1)
    rest = np.where(equal | missing[traces], 0, values[traces])
    far_out = np.abs(rest).max(axis=1) < abs(candidate) / 10
    missing[traces] |= equal & (in_a_run | far_out)[:, None]


def checked_format(layout: Layout, chosen: bool, findings: Findings) -> Layout:
    """The layout with the format that its samples support. ``chosen`` says that the user has named the format."""
    declared, used = layout.declared_format, layout.sample_format
    if chosen:
        if used != declared:
            findings.note(
                f"Samples are read as {used}, as the study says; the binary header says {declared or 'nothing'}."
            )
        return layout
    likely, evidence = _float_evidence(layout) if used in _FLOAT_FORMATS else (used, "")
    if declared is None:
        cause = (
            f"The sample format code (bytes 3225-3226) is {layout.binary(3225)}, which is no format that can be read."
        )
        findings.doubt(cause, "sample_format", likely or used)
    elif likely and likely != declared:
        cause = f"Samples are labelled {declared.upper()} floats, but look like {likely.upper()}: {evidence}."
        findings.doubt(cause, "sample_format", likely, f", or set `{declared}` to keep the header's word")
    elif not likely:
        findings.note(
            f"Samples are read as {used.upper()} floats on the header's word alone: see `seismic.sample_format`."
        )
    elif used not in _FLOAT_FORMATS:
        weighted = layout.word(layout.read(layout.spread(64)), _WEIGHT).any()
        findings.note(f"Samples are {used}, converted to floats{' with the weights at byte 169' if weighted else ''}.")
    return replace(layout, sample_format=likely or used)


def _float_evidence(layout: Layout) -> tuple[str | None, str]:
    """Whether 4-byte samples are IBM or IEEE floats, and how that shows. None when they could be either."""
    records = layout.read(layout.spread(max(8, 50_000 // layout.samples)))
    words = np.unique(records[~marked_dead(layout, records), layout.header_bytes :].view(layout.order + "u4")).astype(
        np.uint32
    )
    fraction = words & 0xFFFFFF
    words, fraction = words[fraction != 0], fraction[fraction != 0]
    # An IBM fraction never starts with a zero hexadecimal digit. About one IEEE float in twelve does.
    unnormalised = np.count_nonzero(fraction < 0x100000)
    if unnormalised > 0.01 * words.size:
        return "ieee", f"{unnormalised / words.size:.0%} of them are not normalised IBM numbers"
    if not unnormalised and min(np.count_nonzero(fraction >= 0xFC0000), np.count_nonzero(fraction < 0x140000)) >= 12:
        return "ibm", "read as IEEE, their values leave gaps exactly where IBM numbers must"
    if words.size >= 10:
        ibm = _share_round(_from_ibm(words))
        ieee = _share_round(words.view(np.float32))
        if max(ibm, ieee) >= 0.95 and min(ibm, ieee) < 0.6:
            return "ibm" if ibm > ieee else "ieee", "only that reading gives round decimal numbers"
    return None, ""


def _share_round(values: Floats) -> float:
    """The share of values that have at most five significant digits."""
    with np.errstate(all="ignore"):
        size = np.abs(values.astype(float))
        digits = size / 10 ** (np.floor(np.log10(size)) - 4)
        return float(np.mean(np.abs(digits - np.rint(digits)) < 1e-6 * digits))
