"""The background model: what the wells and horizons alone say about Vp, Vs and density."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats
from porescope.seismic.interpolation import Interpolator, Stratigraphy
from porescope.seismic.wells import SeismicWell, interpolate

HALF_AMPLITUDE = np.sqrt(2 * np.log(2)) / (2 * np.pi)
"""A Gaussian of this deviation, in periods, halves a wave's amplitude."""


@dataclass(frozen=True)
class Background:
    """An ``interpolator`` of ln Vp, ln Vs and ln density, and how wrong it is away from the wells.

    ``detail`` is the share of the logs' high frequencies that it keeps. ``residuals`` holds each well's ln logs less
    the background of the other groups of wells, or less its own low-passed logs where there is no other.
    """

    interpolator: Interpolator
    detail: float
    residuals: list[Floats]


def fit_background(
    wells: Sequence[SeismicWell], stratigraphy: Stratigraphy, cutoff: float, detail: float | None = None
) -> Background:
    """Low-pass the wells to a ``cutoff`` period (ms) or wavelength (m), and interpolate them along the horizons.

    Where beds persist from well to well, their detail predicts the rock between as well. Unless ``detail`` is given,
    it is the share that best predicts each group of wells from the others: none when there is one group.
    """
    deviation = HALF_AMPLITUDE * cutoff
    everything = interpolate(wells, [well.elastic for well in wells], stratigraphy)
    several = len({well.group for well in wells}) > 1
    misses, fine = [], []
    for well in wells:
        others = [other for other in wells if other.group != well.group]
        source = interpolate(others, [other.elastic for other in others], stratigraphy) if others else everything
        smooth = well.sample(source.smoothed(deviation))
        misses.append(well.elastic - smooth)
        fine.append((well.sample(source) - smooth) * several)
    if detail is None:
        detail = _slope(np.concatenate(fine, axis=1), np.concatenate(misses, axis=1))
    residuals = [miss - detail * part for miss, part in zip(misses, fine, strict=True)]
    return Background(everything.smoothed(deviation, detail), detail, residuals)


def _slope(predictor: Floats, target: Floats) -> float:
    """The least-squares slope in [0, 1], with each property scaled to count alike."""
    known = np.isfinite(predictor + target)
    predictor, target = np.where(known, predictor, 0), np.where(known, target, 0)
    weight = 1 / (np.sum(target**2, axis=1, keepdims=True) + 1e-12)
    return float(np.clip(np.sum(weight * predictor * target) / (np.sum(weight * predictor**2) + 1e-12), 0, 1))
