"""Berryman's (1980) self-consistent approximation: grains and pores alike sit in the medium that they make up."""

import math

import numpy as np

from porescope.arrays import Floats, Values
from porescope.physics.kernels import kernel, refuse, unflatten
from porescope.physics.spheroids import flatten_inclusions, spheroid_factors, spheroid_geometry

COLLAPSED = 0.01
"""A frame whose shear modulus is under this share of the grain's has fallen apart."""

_NUDGE = 1e-7
_LAST_STEP = 1e-5  # Newton's method squares it


def self_consistent(
    k_host: Values,
    g_host: Values,
    k_inclusion: Values,
    g_inclusion: Values,
    aspect_ratio: Values,
    porosity: Values,
    sphere_porosity: Values = 0.0,
) -> tuple[Values, Values]:
    """``(k, g)`` in GPa of spherical grains and the fraction ``porosity`` of spheroids; NaN where the frame collapses.

    ``sphere_porosity`` adds spheres with the same filling. Solves ``Σ x (Ki - K) P = 0`` and the like for G by Newton's
    method, in five steps or so, where the usual substitution takes tens, and hundreds near collapse.
    """
    wrong = (np.minimum(porosity, sphere_porosity) < 0) | (np.add(porosity, sphere_porosity) > 1)
    refuse(wrong, "Porosity must be between 0 and 1")
    shape, rows = flatten_inclusions(k_host, g_host, k_inclusion, g_inclusion, aspect_ratio, porosity, sphere_porosity)
    k, g = unflatten(_self_consistent_loop(rows), shape)
    return k, g


@kernel
def _self_consistent_loop(rows: Floats) -> Floats:
    out = np.empty((2, rows.shape[1]))
    for i in range(rows.shape[1]):
        theta, f = spheroid_geometry(rows[4, i])
        grains = (1 - rows[5, i] - rows[6, i], rows[0, i], rows[1, i])
        out[0, i], out[1, i] = _solve(grains, (rows[6, i], rows[2, i], rows[3, i]), (rows[5, i], theta, f))
    return out


Triple = tuple[float, float, float]


@kernel
def _solve(grains: Triple, spheres: Triple, spheroids: Triple) -> tuple[float, float]:
    """Grains and spheres are (fraction, K, G); spheroids are (fraction, θ, f), filled as the spheres are.

    The unknowns are G and K/G: an empty pore's shape factors depend on the second alone.
    """
    g, ratio = grains[2], grains[1] / grains[2]
    for _ in range(60):
        bulk, shear = _imbalance(g, ratio, grains, spheres, spheroids)
        bulk_g, shear_g = _imbalance(g * (1 + _NUDGE), ratio, grains, spheres, spheroids)
        bulk_ratio, shear_ratio = _imbalance(g, ratio * (1 + _NUDGE), grains, spheres, spheroids)
        a, b, c, d = bulk_g - bulk, bulk_ratio - bulk, shear_g - shear, shear_ratio - shear
        scale = _NUDGE / (a * d - b * c)
        g_step, ratio_step = (b * shear - d * bulk) * scale, (c * bulk - a * shear) * scale
        if not math.isfinite(g_step + ratio_step):
            break
        g, ratio = g * (1 + min(max(g_step, -0.7), 2.0)), ratio * (1 + min(max(ratio_step, -0.5), 2.0))
        if abs(g_step) + abs(ratio_step) < _LAST_STEP and g >= COLLAPSED * grains[2]:
            return g * ratio, g
        if g < 1e-3 * COLLAPSED * grains[2]:
            break
    return math.nan, math.nan


@kernel
def _imbalance(g: float, ratio: float, grains: Triple, spheres: Triple, spheroids: Triple) -> tuple[float, float]:
    """The two sums, divided by K and by G: that removes their false root at zero."""
    k = g * ratio
    zeta = g / 6 * (9 * k + 8 * g) / (k + 2 * g)
    k_ratio, g_ratio = spheres[1] / k, spheres[2] / g
    p, q = spheroid_factors(k_ratio, g_ratio, 1 / ratio, spheroids[1], spheroids[2])
    bulk, shear = spheroids[0] * (k_ratio - 1) * p, spheroids[0] * (g_ratio - 1) * q
    for fraction, k_phase, g_phase in (grains, spheres):
        bulk += fraction * (k_phase - k) * (k + 4 / 3 * g) / (k * (k_phase + 4 / 3 * g))
        shear += fraction * (g_phase - g) * (g + zeta) / (g * (g_phase + zeta))
    return bulk, shear
