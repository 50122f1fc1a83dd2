"""The general dry frame, and the comprehensive pore structure (CPS) porosity that follows from it (Lin et al. 2021)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from porescope.arrays import Values


@dataclass(frozen=True)
class GeneralFrame:
    """The dry frame ``K_dry = K0 (1 - p φ) / (1 + q φ)``, with a constructor for each model that it covers."""

    p: Values
    q: Values

    @classmethod
    def from_structure(cls, structure: Values, adjustment: Values) -> Self:
        """The frame with pore structure ``S = p + q`` and adjustment ``Ap = q / S``."""
        return cls(structure * (1 - adjustment), structure * adjustment)

    @classmethod
    def eshelby_walsh(cls, poisson_factor: Values, aspect_ratio: Values) -> Self:
        """``K0 / (1 + m φ / α)``, where the factor m depends on the matrix's Poisson's ratio."""
        return cls(0.0, poisson_factor / aspect_ratio)

    @classmethod
    def pride(cls, consolidation: Values) -> Self:
        """``K0 (1 - φ) / (1 + c φ)``."""
        return cls(1.0, consolidation)

    @classmethod
    def nur(cls, critical_porosity: Values) -> Self:
        """``K0 (1 - φ / φc)``."""
        return cls(1 / critical_porosity, 0.0)

    @classmethod
    def hou(cls, critical_porosity: Values, consolidation: Values) -> Self:
        """``K0 (1 - φ / φc) / (1 + c φ / φc)``."""
        return cls(1 / critical_porosity, consolidation / critical_porosity)

    @classmethod
    def keys_xu(cls, shape_factor: Values) -> Self:
        """``K0 (1 - φ)^P`` to first order in porosity, for the dry pores' shape factor P."""
        return cls(shape_factor, 0.0)

    @classmethod
    def sun(cls, flexibility: Values) -> Self:
        """``K0 (1 - φ)^γ`` to first order in porosity, for the frame flexibility factor γ."""
        return cls.keys_xu(flexibility)

    @property
    def structure(self) -> Values:
        """The comprehensive pore structure parameter S: about 2 for round pores, and higher for softer ones."""
        return self.p + self.q

    @property
    def adjustment(self) -> Values:
        """Ap, from 0 (the modulus falls linearly with porosity) to 1 (the compliance rises linearly)."""
        return self.q / self.structure

    def bulk_modulus(self, k_matrix: Values, porosity: Values) -> Values:
        """The dry bulk modulus, in the unit of ``k_matrix``."""
        return k_matrix * (1 - self.p * porosity) / (1 + self.q * porosity)


def cps_porosity(k_saturated: Values, k_matrix: Values, k_fluid: Values, frame: GeneralFrame) -> Values:
    """Gassmann's equation with the general frame, solved exactly for porosity. Moduli are in GPa.

    ``φ = (K0 - K_sat) (S Kf + K0 - Kf) / ((K0 - Kf) (q K_sat + p K0))``, negative for a rock stiffer than its matrix.
    """
    fluid_term = 1 + frame.structure * k_fluid / (k_matrix - k_fluid)
    return (k_matrix - k_saturated) * fluid_term / (frame.q * k_saturated + frame.p * k_matrix)


def cps_structure(
    k_saturated: Values, k_matrix: Values, k_fluid: Values, porosity: Values, adjustment: Values
) -> Values:
    """The same equation solved for S, which gives the CPS log. NaN where no positive S explains the rock."""
    softening = np.asarray(k_matrix - k_saturated)
    room = porosity * (k_matrix - adjustment * softening) - softening * k_fluid / (k_matrix - k_fluid)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((softening > 0) & (room > 0), softening / room, np.nan)
