"""How the pore-type loops receive their samples: one column for each."""

import math

import numpy as np

from porescope.arrays import Floats, Values
from porescope.physics.kernels import flatten, kernel, refuse
from porescope.physics.materials import VELOCITY_SQUARED, ElasticProperties, Rock
from porescope.physics.spheroids import spheroid_factors, spheroid_geometry
from porescope.physics.triple_pore import TriplePore, patchy_modulus

K, G, POROSITY, SW, K_BRINE, K_HYDROCARBON, RHO, VP, VS, ASPECT_RATIOS = range(10)
OTHERS = ASPECT_RATIOS + 3

LEAST_POROSITY = 1e-6
"""A rock without pores says nothing of their shape. It is solved at this porosity, which says next to nothing."""

Triple = tuple[float, float, float]


def lay_out(
    model: TriplePore, rock: Rock, observed: ElasticProperties, *others: Values
) -> tuple[tuple[int, ...], Floats]:
    """Check the arguments of an inversion, and give their broadcast shape and rows."""
    refuse(np.minimum(rock.matrix.k, rock.matrix.g) <= 0, "The matrix's moduli must be positive")
    refuse(np.less(rock.porosity, 0) | np.greater_equal(rock.porosity, 1), "Porosity must be from 0 to under 1")
    stiff, reference, crack = model.aspect_ratios
    disordered = np.less_equal(crack, 0) | np.less_equal(reference, crack) | np.less(stiff, reference)
    refuse(disordered | np.greater(stiff, 1), "Aspect ratios must rise from cracks to stiff pores, within 0 to 1")
    make_up = (rock.matrix.k, rock.matrix.g, rock.porosity, rock.sw, rock.fluids.brine.k, rock.fluids.hydrocarbon.k)
    return flatten(*make_up, rock.rho, observed.vp, observed.vs, *model.aspect_ratios, *others)


@kernel
def is_complete(rows: Floats, i: int) -> bool:
    total = 0.0
    for row in range(len(rows)):
        total += rows[row, i]
    return math.isfinite(total) and rows[VP, i] > 0 and rows[VS, i] > 0


@kernel
def corners(rows: Floats, i: int, geometry: Floats) -> tuple[Triple, Triple]:
    """ln(K_dry/Km) and ln(G_dry/Gm) if all the pores were of each type. Both are linear in the shares.

    ``geometry`` (3 by 3) keeps each type's last aspect ratio with its θ and f, since neighbours mostly share them.
    """
    for kind in range(3):
        if geometry[kind, 0] != rows[ASPECT_RATIOS + kind, i]:
            geometry[kind, 0] = rows[ASPECT_RATIOS + kind, i]
            geometry[kind, 1], geometry[kind, 2] = spheroid_geometry(geometry[kind, 0])
    ratio, log_solid = rows[G, i] / rows[K, i], math.log(1 - max(rows[POROSITY, i], LEAST_POROSITY))
    p0, q0 = spheroid_factors(0.0, 0.0, ratio, geometry[0, 1], geometry[0, 2])
    p1, q1 = spheroid_factors(0.0, 0.0, ratio, geometry[1, 1], geometry[1, 2])
    p2, q2 = spheroid_factors(0.0, 0.0, ratio, geometry[2, 1], geometry[2, 2])
    return (p0 * log_solid, p1 * log_solid, p2 * log_solid), (q0 * log_solid, q1 * log_solid, q2 * log_solid)


@kernel
def observed_log_g(rows: Floats, i: int) -> float:
    """The ln(G_dry/Gm) that gives the observed Vs."""
    return math.log(rows[VS, i] ** 2 * rows[RHO, i] / (VELOCITY_SQUARED * rows[G, i]))


@kernel
def squared_velocities(rows: Floats, i: int, log_k: float, log_g: float) -> tuple[float, float, float, float]:
    """The modelled Vp² and Vs², then the derivatives of ln Vp² by ``log_k`` and ``log_g``."""
    porosity = max(rows[POROSITY, i], LEAST_POROSITY)
    modulus, g_dry, by_k, by_g = patchy_modulus(
        log_k, log_g, rows[K, i], rows[G, i], porosity, rows[SW, i], rows[K_BRINE, i], rows[K_HYDROCARBON, i]
    )
    scale = VELOCITY_SQUARED / rows[RHO, i]
    return modulus * scale, g_dry * scale, by_k, by_g
