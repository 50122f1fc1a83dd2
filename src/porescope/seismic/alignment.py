"""Residual time shifts between angle stacks."""

import numpy as np
from scipy.ndimage import correlate1d

from porescope.arrays import Floats

SEARCH = 24.0
"""The largest shift (ms) sought between neighbouring angles."""


def stack_shifts(stacks: Floats, step: float) -> Floats:
    """How much later (ms) each of ``stacks`` (angles ascending, traces, samples) is than the first.

    Each is compared with the one before it, which it resembles most. The shift is the peak of the envelope of
    their cross-correlation, so a difference in phase or polarity, which belongs to the wavelet, does not count.
    """
    size = 2 * stacks.shape[-1]
    spectra = np.fft.rfft(np.nan_to_num(stacks) * np.hanning(stacks.shape[-1]), size)
    cross = np.sum(spectra[1:] * spectra[:-1].conj(), axis=1)
    lags = np.linspace(-SEARCH, SEARCH, 481)
    lags = lags[np.argsort(np.abs(lags))]  # a dead stack then gets no shift
    envelope = np.abs(cross @ np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(size, step), lags)))
    return np.cumsum(np.r_[0, lags[envelope.argmax(axis=1)]])


def remove_shift(traces: Floats, shift: float, step: float) -> Floats:
    """``traces`` (..., samples) moved earlier by ``shift`` ms, by Lanczos interpolation. Gaps stay NaN."""
    if shift == 0:
        return traces
    reach = int(abs(shift) / step) + 4
    offset = np.arange(-reach, reach + 1) - shift / step
    kernel = np.sinc(offset) * np.sinc(offset / 4) * (np.abs(offset) < 4)
    moved = correlate1d(np.nan_to_num(traces), kernel / kernel.sum(), mode="nearest")
    source = np.clip(np.arange(traces.shape[-1]) + round(shift / step), 0, traces.shape[-1] - 1)
    return np.where(np.isfinite(traces[..., source]), moved, np.nan)
