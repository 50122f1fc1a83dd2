"""Rock-physics templates: the Biot-Rayleigh model on a grid, and the usual flat ones from DEM."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from porescope.arrays import Floats
from porescope.errors import PorescopeError
from porescope.physics.biot_rayleigh import BiotRayleigh
from porescope.physics.differential_medium import dem
from porescope.physics.materials import ElasticProperties, Fluid, Mineral, Rock
from porescope.physics.substitution import gassmann

ASPECT_RATIO_SPAN = 12.0
"""Over this factor from the peak, 1/Q falls to under 2 % of its height, and no measurement tells α any further."""


@dataclass(frozen=True)
class TemplateGrid:
    """The extent of a template. Porosities are evenly spaced, and aspect ratios evenly in their logarithm."""

    porosity: tuple[float, float] = (0.005, 0.3)
    crack_porosity: tuple[float, float] = (1e-5, 1e-3)
    aspect_ratio: tuple[float, float] | None = None
    """By default, the range that keeps every node's relaxation peak on one side of the wave's frequency."""
    relaxation: Literal["below", "above"] = "below"
    """Which side that is. The same Q occurs on both; below, 1/Q rises with the aspect ratio."""
    nodes: int = 40
    """Along each axis."""


@dataclass(frozen=True)
class Template:
    """A wave's properties on the grid [porosity, crack porosity, aspect ratio]; NaN where the frame collapses."""

    porosity: Floats
    crack_porosity: Floats
    aspect_ratio: Floats
    impedance: Floats
    """m/s × g/cm3."""
    vp_vs: Floats
    inverse_q: Floats
    relaxation_frequency: Floats
    """Hz."""

    @property
    def collapsed(self) -> int:
        """How many nodes have no frame."""
        return int(np.count_nonzero(np.isnan(self.impedance)))

    def to_frame(self) -> pd.DataFrame:
        """A row for each node."""
        axes = np.meshgrid(self.porosity, self.crack_porosity, self.aspect_ratio, indexing="ij")
        columns = vars(self) | dict(zip(vars(self), axes, strict=False))
        return pd.DataFrame({name: values.astype(np.float32).ravel() for name, values in columns.items()})

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "Template":
        axes = [frame[name].unique().astype(float) for name in frame.columns[:3]]
        return cls(*axes, *(frame[name].to_numpy().reshape([*map(len, axes)]) for name in frame.columns[3:]))


def build_template(
    model: BiotRayleigh, mineral: Mineral, fluid: Fluid, frequency: float, grid: TemplateGrid
) -> Template:
    """The template of one mineral and fluid, for a wave of ``frequency`` Hz."""
    porosity, crack_porosity = np.linspace(*grid.porosity, grid.nodes), np.linspace(*grid.crack_porosity, grid.nodes)
    rock = (mineral, fluid, porosity[:, None, None], crack_porosity[:, None])
    limits = grid.aspect_ratio
    if limits is None:
        # The relaxation frequency goes as α², so one α tells where each rock's peak meets the wave.
        fixed = replace(model, frame_aspect_ratio=model.frame_aspect_ratio or BiotRayleigh.frame_aspect_ratio)
        peaks = fixed.wave(*rock, 1.0, 1.0).relaxation_frequency
        _require_frame(peaks)
        at_peak = np.sqrt(frequency / peaks)
        low = np.nanmin(at_peak) / ASPECT_RATIO_SPAN if grid.relaxation == "below" else np.nanmax(at_peak)
        limits = (low, low * ASPECT_RATIO_SPAN)
    aspect_ratio = np.geomspace(*limits, grid.nodes)
    wave = model.wave(*rock, aspect_ratio, frequency)
    _require_frame(np.asarray(wave.inverse_q))
    values = (wave.elastic.impedance, wave.elastic.vp / wave.elastic.vs, wave.inverse_q, wave.relaxation_frequency)
    return Template(porosity, crack_porosity, aspect_ratio, *map(np.asarray, values))


def _require_frame(values: Floats) -> None:
    if np.isfinite(values).mean() < 0.1:
        raise PorescopeError(
            f"The dry frame collapses at {np.isnan(values).mean():.0%} of the template's nodes.",
            "Lower the ranges of porosity or crack porosity, or raise the aspect ratio that sets the frame.",
        )


def pore_type_template(rock: Rock, aspect_ratio: Floats) -> ElasticProperties:
    """A rock with pores of one shape and no local flow: a dry DEM frame, then Gassmann. Everything broadcasts."""
    k_dry, g = dem(rock.matrix.k, rock.matrix.g, 0.0, 0.0, aspect_ratio, rock.porosity)
    return ElasticProperties.from_moduli(gassmann(k_dry, rock.matrix.k, rock.fluid.k, rock.porosity), g, rock.rho)
