"""A robust regression of ln(Vs/Vp), or of a model's error in it, on whichever logs a well has."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from porescope.arrays import Floats
from porescope.physics.materials import BRINE, MINERALS

PREFIX = "regressor_"
RIDGE = 0.01
"""The penalty on each slope. A log that varies by under a tenth of its usual step in the fitted wells loses its say."""
HUBER = 2.0
"""Errors beyond this many median absolute errors count linearly."""
REWEIGHTINGS = 12
LEAST_SAMPLES = 30


def with_regressors(wells: pd.DataFrame) -> pd.DataFrame:
    """Add the regression's inputs, each in units of a usual step. A well's inputs come from its own logs alone.

    Gamma ray is measured from the well's cleanest rock, which removes the offsets of tools and muds. It is not
    stretched to the well's dirtiest rock, which depends on how much shale the interval happens to take in.
    """
    logs = wells.reindex(columns=["vp", "rho", "porosity", "sw", "gamma_ray", "neutron"]).astype(float)
    clean = logs["gamma_ray"].where(wells["in_interval"]).groupby(wells["well"]).transform("quantile", 0.05)
    calcite = MINERALS["calcite"].rho
    regressors = {
        "vp": np.log(logs["vp"]) / 0.1,
        "sw": logs["sw"] / 0.3,
        **{name: wells[name] / 0.3 for name in wells.filter(regex="^fraction_").columns[1:]},
        "porosity": logs["porosity"] / 0.05,
        "gamma_ray": (logs["gamma_ray"] - clean) / 20,
        "separation": (logs["neutron"] - (calcite - logs["rho"]) / (calcite - BRINE.rho)) / 0.04,
    }
    return wells.assign(**{PREFIX + name: values for name, values in regressors.items()})


@dataclass(frozen=True)
class Regression:
    """A linear model that neither extrapolates far nor needs every log."""

    names: list[str]
    limits: Floats
    """Each input is held within one usual step of the range that was fitted."""
    fills: list[Floats]
    """For each input, its own regression on those before it, which stands in where it is missing."""
    coefficients: Floats

    @classmethod
    def fit(cls, rows: pd.DataFrame, target: Floats, weights: Floats) -> "Regression":
        """Huber's loss, by reweighted least squares. ``rows`` come from :func:`with_regressors`."""
        inputs = rows.filter(regex=f"^{PREFIX}").dropna(axis=1, thresh=min(LEAST_SAMPLES, len(rows)))
        limits = inputs.quantile([0.005, 0.995]).to_numpy() + np.array([[-1], [1]])
        design, fills = _design(inputs, limits), []
        for column in range(1, design.shape[1]):
            known = np.isfinite(design[:, column])
            fills.append(_ridge(design[known, :column], design[known, column], weights[known]))
            design[~known, column] = design[~known, :column] @ fills[-1]
        trust = np.ones(len(rows))
        for _ in range(REWEIGHTINGS):
            coefficients = _ridge(design, target, weights * trust)
            errors = np.abs(target - design @ coefficients) + 1e-12
            trust = np.minimum(1, HUBER * np.median(errors) / errors)
        return cls(list(inputs.columns), limits, fills, coefficients)

    def predict(self, rows: pd.DataFrame) -> Floats:
        design = _design(rows[self.names], self.limits)
        for column, fill in enumerate(self.fills, start=1):
            missing = np.isnan(design[:, column])
            design[missing, column] = design[missing, :column] @ fill
        return design @ self.coefficients


def _design(inputs: pd.DataFrame, limits: Floats) -> Floats:
    return np.c_[np.ones(len(inputs)), np.clip(inputs.to_numpy(float), *limits)]


def _ridge(design: Floats, target: Floats, weights: Floats) -> Floats:
    weighted = design.T * (weights / weights.sum())
    penalty = np.diag(np.r_[0, np.full(design.shape[1] - 1, RIDGE)])
    return np.linalg.solve(weighted @ design + penalty, weighted @ target)
