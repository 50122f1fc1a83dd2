"""The loss with which models are fitted to logs, whose errors have long tails."""

import numpy as np

from porescope.arrays import Floats


def soften(misfit: Floats) -> Floats:
    """Residuals whose squares are the soft L1 loss: as they were within one standard error, and linear far beyond.

    Unlike the ``loss`` of SciPy's ``least_squares``, this lets weights and a Gaussian prior be applied afterwards.
    """
    return misfit * np.sqrt(2 / (1 + np.hypot(1, misfit)))
