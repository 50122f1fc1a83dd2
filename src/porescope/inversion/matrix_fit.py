"""A robust, bounded fit of the minerals' constants and the usual aspect ratio to logged velocities and density."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from porescope.arrays import Floats
from porescope.physics import Mineral, PoreFluids, Rock, RockModel

ASPECT_RATIO_RANGE = (0.01, 1.0)

SCATTER = np.array([[0.04], [0.015], [0.01]])
"""The usual scatter of ln Vp, ln(Vp/Vs) and ln density about a template; larger misfits count linearly.

Pore shape moves Vp and Vs together and leaves their ratio, which is therefore the sharper test of the matrix.
"""

SAMPLES_PER_WELL = 250
"""A well is thinned evenly to this many samples."""
WORTH_OF_A_WELL = 40
"""Neighbouring samples err alike, so a whole well counts as this many independent ones."""


@dataclass(frozen=True)
class CalibrationSetup:
    """What a calibration starts from and may change. It holds nothing learnt from wells."""

    minerals: dict[str, Mineral]
    fluids: PoreFluids
    modulus_range: tuple[float, float] = (0.4, 1.3)
    """Bounds on each modulus, as multiples of its starting value."""
    density_change: float = 0.15
    """The bound on each mineral's change of density, g/cm3."""
    by_zone: bool = True
    pore_parameter: str | None = None
    """The model to use; by default the one that best predicts Vs from Vp."""


@dataclass(frozen=True)
class MatrixFit:
    """Effective minerals, and the one aspect ratio that goes with them."""

    minerals: dict[str, Mineral]
    aspect_ratio: float
    at_bound: list[str] = field(default_factory=list)
    """Parameters that the fit would have moved further, such as ``calcite g``."""


@dataclass(frozen=True)
class Leeway:
    """Standard deviations of the prior about a fit's start: of ln moduli, ln density and ln aspect ratio."""

    modulus: float
    density: float
    aspect_ratio: float


FIELD_LEEWAY, ZONE_LEEWAY = Leeway(0.3, 0.03, 1.0), Leeway(0.05, 0.005, 0.2)


def mineral_fractions(rows: pd.DataFrame, minerals: dict[str, Mineral]) -> list[Floats]:
    """The ``fraction_<mineral>`` columns, in the minerals' order."""
    return [rows[f"fraction_{name}"].to_numpy(float) for name in minerals]


def thin(rows: pd.DataFrame) -> pd.DataFrame:
    """At most ``SAMPLES_PER_WELL`` evenly spaced rows of each well."""
    wells = rows.groupby("well", sort=False, observed=True)["well"]
    step = np.minimum(SAMPLES_PER_WELL / wells.transform("size"), 1.0)
    position = wells.cumcount()
    return rows[(np.floor(position * step) > np.floor((position - 1) * step)).to_numpy()]


def fit_matrix(
    rows: pd.DataFrame, kind: type[RockModel], setup: CalibrationSetup, start: MatrixFit, leeway: Leeway
) -> MatrixFit:
    """Fit the template of ``kind``, at its nominal pore parameter, to rows of well logs. Each well counts alike.

    Constants that the rows do not constrain, such as those of an absent mineral, stay at ``start``.
    """
    from scipy.optimize import least_squares  # slow to import, and those who only read a calibration do without

    names = list(setup.minerals)
    fractions, porosity, sw = mineral_fractions(rows, setup.minerals), *rows[["porosity", "sw"]].to_numpy(float).T
    vp, vs, rho = rows[["vp", "vs", "rho"]].to_numpy(float).T
    logged = np.log([vp, vp / vs, np.where(rows["porosity_from_density"], np.nan, rho)])
    known = np.isfinite(logged)
    counts = rows.groupby("well", observed=True)["well"].transform("size").to_numpy()
    weight = np.sqrt(np.minimum(WORTH_OF_A_WELL / counts, 0.5))

    origin, (lower, upper) = _pack(start), _bounds(setup)
    spread = np.r_[np.tile([leeway.modulus, leeway.modulus, leeway.density], len(names)), leeway.aspect_ratio]
    free = (upper > lower) & np.r_[np.tile([True, True, known[2].any()], len(names)), True]

    def unpack(moved: Floats) -> tuple[list[Mineral], float]:
        values = origin.copy()
        values[free] = moved
        *constants, aspect_ratio = np.exp(values).tolist()
        return [Mineral(*constants[i : i + 3]) for i in range(0, len(constants), 3)], aspect_ratio

    def residuals(moved: Floats) -> Floats:
        minerals, aspect_ratio = unpack(moved)
        elastic = kind(aspect_ratio).elastic(Rock(Mineral.mix(fractions, minerals), setup.fluids, porosity, sw))
        misfit = (np.log([elastic.vp, elastic.vp / elastic.vs, elastic.rho]) - logged) / SCATTER
        softened = misfit * np.sqrt(2 / (1 + np.hypot(1, misfit)))  # whose square is the soft L1 loss
        return np.r_[(softened * weight)[known], (moved - origin[free]) / spread[free]]

    bounds = lower[free], upper[free]
    moved = least_squares(residuals, np.clip(origin[free], *bounds), bounds=bounds, x_scale=spread[free], ftol=1e-6).x
    labels = np.array([*(f"{name} {key}" for name in names for key in ("k", "g", "rho")), "aspect ratio"])[free]
    pressed = (np.minimum(moved - bounds[0], bounds[1] - moved) < 1e-3) & (np.abs(moved - origin[free]) > 1e-3)
    minerals, aspect_ratio = unpack(moved)
    return MatrixFit(dict(zip(names, minerals, strict=True)), aspect_ratio, labels[pressed].tolist())


def _pack(fit: MatrixFit) -> Floats:
    constants = [(mineral.k, mineral.g, mineral.rho) for mineral in fit.minerals.values()]
    return np.log(np.r_[np.ravel(constants), fit.aspect_ratio])


def _bounds(setup: CalibrationSetup) -> tuple[Floats, Floats]:
    lower, upper = (
        _pack(
            MatrixFit(
                {name: Mineral(m.k * scale, m.g * scale, m.rho + change) for name, m in setup.minerals.items()},
                aspect_ratio,
            )
        )
        for scale, change, aspect_ratio in zip(
            setup.modulus_range, (-setup.density_change, setup.density_change), ASPECT_RATIO_RANGE, strict=True
        )
    )
    return lower, upper
