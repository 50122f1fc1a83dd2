"""A well as the seismic sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from porescope.arrays import Booleans, Floats
from porescope.seismic.interpolation import Interpolator, Stratigraphy

ELASTIC = ("vp", "vs", "rho")


@dataclass(frozen=True)
class SeismicWell:
    """Upscaled ``logs`` at every sample of a survey's vertical axis, NaN where the well has none.

    ``position`` is that axis. At each of its samples the well is at ``places`` (samples, 2), where the survey has these
    ``horizons`` (horizons, samples) and ``traces`` (volumes, samples).
    Wells of one ``group`` are sidetracks of each other.
    """

    name: str
    group: str
    position: Floats
    places: Floats
    horizons: Floats
    traces: Floats
    logs: dict[str, Floats]

    @property
    def elastic(self) -> Floats:
        """ln Vp, ln Vs and ln density, as (3, samples)."""
        return np.log([self.logs[name] for name in ELASTIC])

    def without(self, samples: Booleans) -> "SeismicWell":
        return replace(self, logs={name: np.where(samples, np.nan, log) for name, log in self.logs.items()})

    def sample(self, interpolator: Interpolator) -> Floats:
        """An interpolator's values (properties, samples) along the well."""
        return interpolator(self.places, self.position[:, None], self.horizons)[..., 0]


def interpolate(wells: Sequence[SeismicWell], logs: Sequence[Floats], stratigraphy: Stratigraphy) -> Interpolator:
    """The interpolator of each well's ``logs`` (properties, samples). A deviated well stands at their mean place."""
    pairs = [(well, log) for well, log in zip(wells, logs, strict=True) if np.isfinite(log).any()]
    if not pairs:
        return Interpolator(stratigraphy, np.zeros((1, 2)), np.full((len(logs[0]), 1, 2), np.nan), 0, 1)
    return Interpolator.fit(
        stratigraphy,
        np.array([well.places[np.isfinite(log).any(axis=0)].mean(axis=0) for well, log in pairs]),
        [stratigraphy.level(well.position, well.horizons) for well, _ in pairs],
        [log for _, log in pairs],
        step=wells[0].position[1] - wells[0].position[0],
    )
