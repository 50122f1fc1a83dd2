"""The pore-type inversion by trying every mix. These are the references for the fast ways, and far slower."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from porescope.arrays import Floats
from porescope.inversion.pore_types.least_squares import BestShares
from porescope.inversion.pore_types.posterior import Errors, PoreTypes
from porescope.inversion.pore_types.share_prior import SharePrior
from porescope.physics.materials import ElasticProperties, Rock
from porescope.physics.triple_pore import TriplePore

BATCH = 8
"""Samples at a time, so that their grids stay in the processor's cache."""


def grid_search(model: TriplePore, rock: Rock, observed: ElasticProperties, step: float = 0.01) -> BestShares:
    """The published search: the node of least misfit on a grid of shares. Arrays have one entry for each sample."""
    cells = round(1 / step)
    low, high = np.triu_indices(cells + 1)
    shares = np.stack([cells - high, high - low, low]) / cells
    found = []
    for part_model, part_rock, part in _batches(np.size(observed.vp), model, rock, observed):
        trial = part_model.elastic(part_rock, shares[1], shares[2])
        misfit = (trial.vp - part.vp) ** 2 + (trial.vs - part.vs) ** 2
        found.append(np.vstack([shares[:, misfit.argmin(axis=1)], np.sqrt(misfit.min(axis=1))]))
    return BestShares(*np.hstack(found))


def exact_posterior(
    model: TriplePore, rock: Rock, observed: ElasticProperties, errors: Errors, prior: SharePrior, cells: int = 200
) -> PoreTypes:
    """The posterior by quadrature of the full model over the triangle, for a known total porosity and known shapes."""
    middles = (np.arange(cells) + 0.5) / cells
    crack, split = (grid.ravel() for grid in np.meshgrid(middles**3, np.sin(middles * np.pi / 2) ** 2))
    shares = np.stack([(1 - crack) * (1 - split), (1 - crack) * split, crack])
    mass = prior.density(shares) * (1 - crack) * crack ** (2 / 3) * np.sqrt(split * (1 - split))
    orders = np.argsort(shares, axis=1)
    found = []
    for part_model, part_rock, part, error in _batches(np.size(observed.vp), model, rock, observed, errors):
        trial = part_model.elastic(part_rock, shares[1], shares[2])
        p_gap, s_gap = np.log(part.vp / trial.vp) / error.vp, np.log(part.vs / trial.vs) / error.vs
        misfit = (p_gap - error.correlation * s_gap) ** 2 / (1 - error.correlation**2) + s_gap**2
        weights = mass * np.exp((misfit.min(axis=1, keepdims=True) - misfit) / 2)
        weights /= weights.sum(axis=1, keepdims=True)
        below = [np.cumsum(weights[:, order], axis=1) for order in orders]
        levels = [
            [shares[kind, orders[kind][np.argmax(below[kind] >= level, axis=1)]] for kind in range(3)]
            for level in (0.1, 0.9)
        ]
        found.append(np.vstack([shares @ weights.T, *levels, np.sqrt(misfit.min(axis=1))]))
    out: Floats = np.hstack(found)
    low, high = prior.widened(out[3:6], out[6:9])
    return PoreTypes(out[:3] * rock.porosity, low * rock.porosity, high * rock.porosity, out[9])


def _batches(count: int, *values: Any) -> Iterator[list[Any]]:
    """The values a few samples at a time, each array as a column that broadcasts against a grid."""

    def cut(value: Any, start: int) -> Any:
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{field.name: cut(getattr(value, field.name), start) for field in fields(value)})
        return np.broadcast_to(value, count)[start : start + BATCH, None]

    for start in range(0, count, BATCH):
        yield [cut(value, start) for value in values]
