"""The values that travel through the rock physics. Every field is a number or an array, and they broadcast."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from porescope.arrays import Values
from porescope.physics.mixing import hill, reuss, voigt

VELOCITY_SQUARED = 1e6
"""(m/s)² in one GPa per g/cm3."""


@dataclass(frozen=True)
class ElasticProperties:
    """P and S velocity (m/s) and density (g/cm3)."""

    vp: Values
    vs: Values
    rho: Values

    @classmethod
    def from_moduli(cls, k: Values, g: Values, rho: Values) -> "ElasticProperties":
        """From bulk and shear modulus (GPa) and density (g/cm3)."""
        scale = VELOCITY_SQUARED / rho
        return cls(np.sqrt((k + 4 / 3 * g) * scale), np.sqrt(g * scale), rho)

    @property
    def g(self) -> Values:
        """Shear modulus, GPa."""
        return self.rho * self.vs**2 / VELOCITY_SQUARED

    @property
    def k(self) -> Values:
        """Bulk modulus, GPa."""
        return self.rho * self.vp**2 / VELOCITY_SQUARED - 4 / 3 * self.g

    @property
    def impedance(self) -> Values:
        """P impedance, m/s × g/cm3."""
        return self.vp * self.rho


@dataclass(frozen=True)
class Mineral:
    """A solid: bulk and shear modulus (GPa) and density (g/cm3)."""

    k: Values
    g: Values
    rho: Values

    @classmethod
    def mix(cls, fractions: Sequence[Values], minerals: Sequence["Mineral"]) -> "Mineral":
        """The Hill average of ``minerals``, whose ``fractions`` of the solid sum to one."""
        return cls(
            hill(fractions, [mineral.k for mineral in minerals]),
            hill(fractions, [mineral.g for mineral in minerals]),
            voigt(fractions, [mineral.rho for mineral in minerals]),
        )

    @property
    def elastic(self) -> ElasticProperties:
        """The solid's own velocities."""
        return ElasticProperties.from_moduli(self.k, self.g, self.rho)


@dataclass(frozen=True)
class Fluid:
    """Bulk modulus (GPa), density (g/cm3) and viscosity (Pa s; water's unless given)."""

    k: Values
    rho: Values
    viscosity: Values = 1e-3

    @property
    def elastic(self) -> ElasticProperties:
        """The fluid's own velocities."""
        return ElasticProperties.from_moduli(self.k, 0.0, self.rho)


@dataclass(frozen=True)
class PoreFluids:
    """The two fluids that share the pores."""

    brine: Fluid
    hydrocarbon: Fluid

    def mix(self, sw: Values) -> Fluid:
        """The finely mixed fluid at water saturation ``sw``: Wood's modulus, and the geometric mean viscosity."""
        brine, hydrocarbon, shares = self.brine, self.hydrocarbon, (sw, 1 - sw)
        return Fluid(
            reuss(shares, (brine.k, hydrocarbon.k)),
            voigt(shares, (brine.rho, hydrocarbon.rho)),
            hydrocarbon.viscosity * np.exp(sw * np.log(brine.viscosity / hydrocarbon.viscosity)),
        )


@dataclass(frozen=True)
class Rock:
    """What a rock is made of, without the shape of its pores. Porosity and water saturation are fractions."""

    matrix: Mineral
    fluids: PoreFluids
    porosity: Values
    sw: Values = 1.0

    @cached_property
    def fluid(self) -> Fluid:
        """The mixed pore fluid."""
        return self.fluids.mix(self.sw)

    @cached_property
    def rho(self) -> Values:
        """Bulk density, g/cm3."""
        return voigt((1 - self.porosity, self.porosity), (self.matrix.rho, self.fluid.rho))


MINERALS = {
    "calcite": Mineral(76.8, 32.0, 2.71),
    "dolomite": Mineral(94.5, 45.0, 2.87),
    "clay": Mineral(20.9, 6.85, 2.58),
    "quartz": Mineral(38.0, 44.0, 2.65),
    "anhydrite": Mineral(56.1, 29.1, 2.98),
    "aragonite": Mineral(44.8, 38.8, 2.92),
    "feldspar": Mineral(75.6, 25.6, 2.63),
    "halite": Mineral(24.8, 14.9, 2.16),
    "pyrite": Mineral(147.4, 132.5, 4.93),
    "siderite": Mineral(123.7, 51.0, 3.96),
}
"""Textbook constants by name."""

BRINE = Fluid(2.25, 1.03, 1e-3)
GAS = Fluid(0.12, 0.23, 2e-5)
