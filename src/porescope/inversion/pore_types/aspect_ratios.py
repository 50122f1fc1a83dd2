"""Step one: an aspect ratio for each pore type, from the velocity that a rock with only those pores should have."""

from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats, Integers, Values
from porescope.physics.differential_medium import dem
from porescope.physics.materials import ElasticProperties, Mineral, PoreFluids, Rock
from porescope.physics.triple_pore import PORE_TYPES, TriplePore
from porescope.physics.velocity_limits import velocity_bounds, wyllie

RANGES = {"stiff": (0.5, 1.0), "reference": (0.05, 0.5), "crack": (0.001, 0.1)}
BISECTIONS = 14

_POROSITY_NODES, _SW_NODES, _MOST_POROSITY = 129, 49, 0.64


def aspect_ratios_by_sample(rock: Rock, nominal: TriplePore, tolerance: float) -> TriplePore:
    """Match DEM's Vp to the upper Hashin-Shtrikman bound (stiff), Wyllie's average (reference) and the lower bound.

    DEM never reaches the bounds, so an exact match would always return the end of a range. Each aspect ratio is
    instead the nearest to its ``nominal`` value whose velocity is within ``tolerance`` (a fraction) of the target,
    or the end of the range where none is.
    """
    slowest, fastest = velocity_bounds(rock)
    targets = (fastest.vp, wyllie(rock), slowest.vp)
    return TriplePore(
        *(
            _nearest_within(rock, target, start, RANGES[kind], tolerance)
            for kind, target, start in zip(PORE_TYPES, targets, nominal.aspect_ratios, strict=True)
        )
    )


def _nearest_within(rock: Rock, target: Values, nominal: Values, ends: tuple[float, float], tolerance: float) -> Floats:
    def excess(aspect_ratio: Values) -> Values:
        k, g = dem(rock.matrix.k, rock.matrix.g, rock.fluid.k, 0.0, aspect_ratio, rock.porosity)
        return ElasticProperties.from_moduli(k, g, rock.rho).vp / target - 1

    at_nominal = excess(nominal)
    near, far = nominal, np.where(at_nominal > 0, *ends)
    for _ in range(BISECTIONS):
        middle = np.sqrt(near * far)
        reached = np.sign(at_nominal) * excess(middle) <= tolerance
        near, far = np.where(reached, near, middle), np.where(reached, middle, far)
    return np.where(np.isnan(at_nominal), np.nan, np.where(np.abs(at_nominal) <= tolerance, nominal, far))


@dataclass(frozen=True)
class AspectRatioTable:
    """``aspect_ratios_by_sample`` for one matrix, over porosity and Sw, for volumes."""

    fluids: PoreFluids
    log_values: Floats
    """Shape (porosity, Sw, 3)."""

    @classmethod
    def build(cls, matrix: Mineral, fluids: PoreFluids, nominal: TriplePore, tolerance: float) -> "AspectRatioTable":
        """Nodes crowd at low porosity, and at high Sw, where a little gas softens the fluid most."""
        porosity = _MOST_POROSITY * np.linspace(0, 1, _POROSITY_NODES)[:, None] ** 2
        dense = np.linspace(0, 1, 4001)
        sw = np.interp(np.linspace(0, 1, _SW_NODES), _sw_position(fluids, dense), dense)
        found = aspect_ratios_by_sample(Rock(matrix, fluids, porosity, sw), nominal, tolerance)
        return cls(fluids, np.log(np.stack(found.aspect_ratios, axis=-1), dtype=np.float32))

    def __call__(self, porosity: Floats, sw: Floats) -> TriplePore:
        """Interpolated aspect ratios; NaN where an argument is."""
        (i, u), (j, v) = (
            _cells(np.sqrt(porosity / _MOST_POROSITY), _POROSITY_NODES),
            _cells(_sw_position(self.fluids, sw), _SW_NODES),
        )
        corner, ratios = i * _SW_NODES + j, []
        for nodes in np.moveaxis(self.log_values, -1, 0).reshape(3, -1):
            low, high = (nodes[at] + v * (nodes[at + 1] - nodes[at]) for at in (corner, corner + _SW_NODES))
            ratios.append(np.exp(low + u * (high - low)))
        stiff, reference, crack = ratios
        return TriplePore(np.clip(stiff, *RANGES["stiff"]), np.clip(reference, *RANGES["reference"]), crack)


def _sw_position(fluids: PoreFluids, sw: Floats) -> Floats:
    """From 0 to 1, half by saturation and half by the mixed fluid's modulus."""
    brine, hydrocarbon = fluids.brine.k, fluids.hydrocarbon.k
    return (sw + sw * hydrocarbon / (sw * hydrocarbon + (1 - sw) * brine)) / 2


def _cells(position: Floats, nodes: int) -> tuple[Integers, Floats]:
    scaled = np.clip(position, 0, 1) * (nodes - 1)
    index = np.floor(np.fmin(scaled, nodes - 2))
    return index.astype(np.intp), scaled - index
