"""What is believed of the pore types' shares before the velocities are seen."""

from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats

LEAST_SHARE = 0.002
"""Added to each share, which keeps the density finite on the triangle's edges."""
CONCENTRATION_LIMITS = (1.5, 12.0)
"""A few wells never make the prior so sharp that it overrules the velocities, nor push it all into the corners."""


@dataclass(frozen=True)
class SharePrior:
    """A Dirichlet distribution, by the concentration of each pore type. The default is uniform on the triangle."""

    stiff: float = 1.0
    reference: float = 1.0
    crack: float = 1.0

    @classmethod
    def fit(cls, shares: Floats) -> "SharePrior":
        """Match the mean and the total variance of observed ``shares``, shape (samples, 3)."""
        mean = shares.mean(axis=0)
        total = np.sum(mean * (1 - mean)) / max(shares.var(axis=0).sum(), 1e-12) - 1
        return cls(*(mean * np.clip(total, *CONCENTRATION_LIMITS)).tolist())

    def density(self, shares: Floats) -> Floats:
        """The density, up to a constant, at ``shares`` of shape (3, ...)."""
        powers = np.array([self.stiff, self.reference, self.crack]) - 1
        return np.exp(np.tensordot(powers, np.log(shares + LEAST_SHARE), axes=1))
