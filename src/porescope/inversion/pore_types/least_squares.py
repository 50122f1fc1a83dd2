"""The shares of the pore types that best fit Vp and Vs, without a search."""

import math
from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats, Values
from porescope.inversion.pore_types.samples import (
    VP,
    VS,
    Triple,
    corners,
    is_complete,
    lay_out,
    observed_log_g,
    squared_velocities,
)
from porescope.physics.kernels import kernel, unflatten
from porescope.physics.materials import ElasticProperties, Rock
from porescope.physics.triple_pore import TriplePore

MOST_STEPS = 40
TOLERANCE = 1e-10
"""Stop when a step promises to take less than this share off the squared misfit."""


@dataclass(frozen=True)
class BestShares:
    """Shares of the pore volume, and the root of the summed squares of their Vp and Vs misfits (m/s)."""

    stiff: Values
    reference: Values
    crack: Values
    misfit: Values


def best_shares(model: TriplePore, rock: Rock, observed: ElasticProperties) -> BestShares:
    """The least-squares shares. They lie anywhere along a valley of near-equal misfit: see ``pore_type_posterior``.

    The logarithms of the dry moduli are linear in the shares, so near any point the possible rocks make a triangle
    in the plane of Vp and Vs. Its nearest point to the data has a closed form: a 2 by 2 solve inside, or else a
    projection on an edge. Starting from the shares that meet Vs, two or three such Gauss-Newton steps converge.
    """
    shape, rows = lay_out(model, rock, observed)
    return BestShares(*unflatten(_loop(rows), shape))


@kernel
def _loop(rows: Floats) -> Floats:
    out, geometry = np.empty((4, rows.shape[1])), np.zeros((3, 3))
    for i in range(rows.shape[1]):
        reference = crack = misfit = math.nan
        if is_complete(rows, i):
            log_k, log_g = corners(rows, i, geometry)
            reference, crack, misfit = _descend(rows, i, log_k, log_g)
        out[0, i], out[1, i], out[2, i], out[3, i] = 1 - reference - crack, reference, crack, math.sqrt(misfit)
    return out


@kernel
def _descend(rows: Floats, i: int, log_k: Triple, log_g: Triple) -> Triple:
    k_reference, k_crack = log_k[1] - log_k[0], log_k[2] - log_k[0]
    g_reference, g_crack = log_g[1] - log_g[0], log_g[2] - log_g[0]
    reference, crack = 0.0, min(max((observed_log_g(rows, i) - log_g[0]) / g_crack, 0.0), 1.0)
    best = (reference, crack, math.inf)
    for _ in range(MOST_STEPS):
        frame_k = log_k[0] + reference * k_reference + crack * k_crack
        frame_g = log_g[0] + reference * g_reference + crack * g_crack
        vp, vs, by_k, by_g = squared_velocities(rows, i, frame_k, frame_g)
        vp, vs = math.sqrt(vp), math.sqrt(vs)
        p_gap, s_gap = rows[VP, i] - vp, rows[VS, i] - vs
        misfit = p_gap**2 + s_gap**2
        if misfit > best[2]:
            reference, crack = (reference + best[0]) / 2, (crack + best[1]) / 2
            continue
        best = (reference, crack, misfit)
        # Where the reference and crack corners, and the data, lie from the stiff corner.
        to_reference = (vp / 2 * (by_k * k_reference + by_g * g_reference), vs / 2 * g_reference)
        to_crack = (vp / 2 * (by_k * k_crack + by_g * g_crack), vs / 2 * g_crack)
        to_data = (
            p_gap + reference * to_reference[0] + crack * to_crack[0],
            s_gap + reference * to_reference[1] + crack * to_crack[1],
        )
        reference, crack, promised = _nearest_in_triangle(to_reference, to_crack, to_data)
        if misfit - promised <= TOLERANCE * misfit + 1e-12:
            break
    return best


@kernel
def _nearest_in_triangle(b: tuple[float, float], c: tuple[float, float], point: tuple[float, float]) -> Triple:
    """The weights of ``b`` and ``c`` at the triangle (0, b, c)'s nearest place to ``point``, and its distance²."""
    area = b[0] * c[1] - b[1] * c[0]
    on_b, on_c = (point[0] * c[1] - point[1] * c[0]) / area, (b[0] * point[1] - b[1] * point[0]) / area
    if on_b >= 0 and on_c >= 0 and on_b + on_c <= 1:
        return on_b, on_c, 0.0
    along, gap = _project(c, point)
    nearest = (0.0, along, gap)
    along, gap = _project(b, point)
    if gap < nearest[2]:
        nearest = (along, 0.0, gap)
    along, gap = _project((c[0] - b[0], c[1] - b[1]), (point[0] - b[0], point[1] - b[1]))
    return (1 - along, along, gap) if gap < nearest[2] else nearest


@kernel
def _project(edge: tuple[float, float], point: tuple[float, float]) -> tuple[float, float]:
    along = min(max((edge[0] * point[0] + edge[1] * point[1]) / (edge[0] ** 2 + edge[1] ** 2 + 1e-300), 0.0), 1.0)
    return along, (point[0] - along * edge[0]) ** 2 + (point[1] - along * edge[1]) ** 2
