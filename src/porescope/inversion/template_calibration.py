"""Sets a template's aperture from measured Q, and finds how much of the data the template explains.

Attenuation fixes only the inclusions' radius, ``aperture / 2α``. So a datum gives an aperture only with an aspect ratio
that is known otherwise, and the calibration makes the template return that aspect ratio for the median datum.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from porescope.inversion.template_inversion import AttributeErrors, Attributes, TemplateInverter
from porescope.inversion.templates import TemplateGrid, build_template
from porescope.physics.biot_rayleigh import BiotRayleigh
from porescope.physics.materials import Mineral, PoreFluids

FEWEST_POINTS = 3
LEAST_INSIDE = 0.5
"""A template that explains a smaller share of its points misses the data, and is not calibrated on them."""

_NODES = 20  # refinement within cells makes more of no use here


@dataclass(frozen=True)
class Band:
    """All that defines the templates of one frequency (Hz), one for each fluid."""

    model: BiotRayleigh
    mineral: Mineral
    fluids: PoreFluids
    frequency: float
    grid: TemplateGrid

    def with_aperture(self, aperture: float) -> "Band":
        return replace(self, model=replace(self.model, aperture=aperture))

    def locate(self, points: pd.DataFrame, errors: AttributeErrors, misfit_limit: float) -> pd.DataFrame:
        """Fit rows of ``fluid`` and the fields of `Attributes`: the template's parameters, misfit and flags."""
        fits = []
        for fluid, rows in points.groupby("fluid"):
            grid = replace(self.grid, nodes=_NODES)
            template = build_template(self.model, self.mineral, getattr(self.fluids, str(fluid)), self.frequency, grid)
            attributes = Attributes(*rows[["impedance", "vp_vs", "inverse_q", "inverse_q_error"]].to_numpy().T)
            fit = TemplateInverter(template, errors, misfit_limit).exact(attributes)
            at_end = np.isclose(fit.values["aspect_ratio"][:, None], template.aspect_ratio[[0, -1]], 1e-3, 0).any(
                axis=1
            )
            fits.append(
                pd.DataFrame(fit.values | {"misfit": fit.misfit, "flags": fit.flags, "at_end": at_end}, rows.index)
            )
        return pd.concat(fits).reindex(points.index)


@dataclass(frozen=True)
class BandCalibration:
    """The outcome for one frequency."""

    aperture: float
    """m."""
    points: int = 0
    inside: int = 0
    """How many of the points the calibrated template explains."""
    used: int = 0
    """How many set the aperture. With none, it is not calibrated."""
    spread: tuple[float, float] | None = None
    """P10 and P90 of the apertures that single points give, m."""


@dataclass(frozen=True)
class TemplateCalibration:
    bands: dict[str, BandCalibration]
    """For "ultrasonic" and "seismic"."""
    errors: AttributeErrors
    """Of the seismic attributes."""


def calibrate_band(
    band: Band, points: pd.DataFrame, errors: AttributeErrors, misfit_limit: float, fit_aperture: bool = True
) -> tuple[BandCalibration, pd.DataFrame]:
    """Calibrate on points that also have a ``known_aspect_ratio``. They come back with ``inside`` and ``misfit``."""
    outcome = BandCalibration(band.model.aperture, len(points))
    if points.empty:
        return outcome, points.assign(inside=False, misfit=np.nan)
    if fit_aperture:
        frame = band.model.frame_aspect_ratio or BiotRayleigh.frame_aspect_ratio
        free = replace(
            band, model=replace(band.model, frame_aspect_ratio=frame), grid=replace(band.grid, aspect_ratio=None)
        )
        found = free.locate(points, errors, misfit_limit)
        apertures = (band.model.aperture * points["known_aspect_ratio"] / found["aspect_ratio"])[
            ~found["at_end"]
        ].dropna()
        if len(apertures) >= FEWEST_POINTS and (found["misfit"] <= misfit_limit).mean() >= LEAST_INSIDE:
            low, median, high = np.exp(np.percentile(np.log(apertures), [10, 50, 90])).tolist()
            outcome = replace(outcome, aperture=median, used=len(apertures), spread=(low, high))
    found = band.with_aperture(outcome.aperture).locate(points, errors, misfit_limit)
    inside = found["misfit"] <= misfit_limit
    return replace(outcome, inside=int(inside.sum())), points.assign(inside=inside, misfit=found["misfit"])
