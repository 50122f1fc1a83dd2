"""Teach the petrophysical inversion at the wells, and try it and its baselines on wells that it has not seen.

Rows hold, for each seismic sample along a well, the upscaled logs and ``seismic_vp``, ``seismic_vs``, ``seismic_rho``.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from porescope.arrays import Floats, Integers
from porescope.errors import PorescopeError
from porescope.inversion.calibration import ModelCalibration
from porescope.inversion.folds import BLOCKS
from porescope.inversion.petrophysics import PetrophysicalInversion
from porescope.inversion.pore_search import search_pores
from porescope.inversion.prior import fit_errors, fit_prior
from porescope.inversion.scoring import predictions_table
from porescope.inversion.unknowns import Forward, log_data
from porescope.physics import ElasticProperties

METHOD = "Gaussian-mixture inversion"
LEAST_SAMPLES = 10
"""Of seismic along the fitted wells, with every log."""
NEEDED = ["vp", "vs", "porosity", "sw", "seismic_vp", "seismic_vs", "seismic_rho"]
_SAMPLES_PER_COMPONENT = 8


@dataclass(frozen=True)
class Training:
    """The choices that shape the inversion."""

    components: int = 2
    mineral: str | None = None
    iterations: int = 10
    pay_porosity: float = 0.06
    pay_sw: float = 0.5


def seismic_values(rows: pd.DataFrame) -> ElasticProperties:
    return ElasticProperties(*(rows[f"seismic_{name}"].to_numpy(float) for name in ("vp", "vs", "rho")))


def _forward(calibration: ModelCalibration, mineral: str | None) -> Forward:
    matrix, varying = calibration.ends(mineral) if mineral else (calibration.matrix(), None)
    return Forward(calibration.parameter, calibration.field.aspect_ratio, matrix, calibration.fluids, mineral, varying)


def _parts(rows: pd.DataFrame) -> Integers:
    """Groups of wells, or depth blocks where one group holds nearly all the samples."""
    labels = pd.factorize(rows["group"])[0]
    if len(rows) - np.bincount(labels).max() >= LEAST_SAMPLES:
        return labels
    return np.arange(len(rows)) * BLOCKS // len(rows)


def train(rows: pd.DataFrame, calibration: ModelCalibration, training: Training) -> PetrophysicalInversion:
    """Fit the prior to the rows' logs, and the errors to their seismic values.

    The pore parameter is sought afresh in the upscaled logs, with the very matrix that the inversion will use.
    """
    forward = _forward(calibration, training.mineral)
    fraction = [unknown.name for unknown in forward.unknowns[3:]]
    rows = rows.dropna(subset=NEEDED + fraction)
    if len(rows) < LEAST_SAMPLES:
        raise PorescopeError(
            f"Only {len(rows)} seismic samples along the fitted wells have every log; {LEAST_SAMPLES} are needed.",
            "Widen the wells' `interval` or `seismic.window`, and check their position and `time_depth`.",
        )
    rock = forward.rock(*rows[["porosity", "sw", *fraction]].to_numpy(float).T)
    parameter = search_pores(forward.model, rock, rows["vp"].to_numpy(float), rows["vs"].to_numpy(float)).parameter
    latent = forward.latent(dict(rows.assign(**{calibration.parameter: parameter})))
    prior = fit_prior(latent, min(training.components, len(rows) // _SAMPLES_PER_COMPONENT))
    errors = fit_errors(forward.linearise(latent)[0], log_data(seismic_values(rows)), _parts(rows))
    return PetrophysicalInversion(forward, prior, errors, training.pay_porosity, training.pay_sw, training.iterations)


def regress(fit: pd.DataFrame, target: str, elastic: ElasticProperties) -> Floats:
    """The baseline that a user would try first: least squares of a log on the seismic Vp, Vs and density."""

    def design(values: ElasticProperties) -> Floats:
        return np.stack(np.broadcast_arrays(1.0, values.vp / 1000, values.vs / 1000, values.rho), axis=-1)

    return design(elastic) @ np.linalg.lstsq(design(seismic_values(fit)), fit[target].to_numpy(float))[0]


def _with_range(estimate: Floats, residuals: pd.Series) -> tuple[Floats, Floats, Floats]:
    low, high = residuals.quantile([0.1, 0.9])
    return estimate, estimate + low, estimate + high


def held_out_predictions(
    inversion: PetrophysicalInversion, fit: pd.DataFrame, test: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    """Porosity and Sw in the ``test`` rows by the inversion and by two baselines, all taught on the ``fit`` rows."""
    fit, elastic = fit.dropna(subset=NEEDED), seismic_values(test)
    found = inversion(elastic)
    # Where the fitted wells hold water alone, every method says 1 and there is nothing to compare.
    for target in ["porosity", "sw"] if min(fit["sw"].min(), test["sw"].min()) < 1 else ["porosity"]:
        interpolated = f"interpolated_{target}"
        methods = {
            METHOD: (found[target], found[f"{target}_p10"], found[f"{target}_p90"]),
            "linear regression": _with_range(
                regress(fit, target, elastic), fit[target] - regress(fit, target, seismic_values(fit))
            ),
            "well interpolation": _with_range(test[interpolated].to_numpy(float), fit[target] - fit[interpolated]),
        }
        for method, (estimate, low, high) in methods.items():
            yield predictions_table(
                test,
                target=f"{target}_from_seismic",
                method=method,
                scheme=test["scheme"].iloc[0],
                truth=test[target].to_numpy(),
                estimate=estimate,
                band=(low, high),
                baseline=method != METHOD,
            )


def explained_variance(inversion: PetrophysicalInversion) -> dict[str, float]:
    """For each unknown, the share of its prior variance that seismic with the measured errors removes."""
    latent, data = inversion.draw(3000)
    found, shares = dict(zip(inversion.variables, inversion.solve(data), strict=True)), {}
    for unknown, column in zip(inversion.forward.unknowns, latent.T, strict=True):
        truth = unknown.natural(column)
        shares[unknown.name] = max(float(1 - np.mean((found[unknown.name] - truth) ** 2) / truth.var()), 0.0)
    return shares
