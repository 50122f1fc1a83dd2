"""What the wells say before the seismic is seen: a Gaussian-mixture prior, and how the seismic errs."""

from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats, Integers

_LEAST_VARIANCE = 0.01
"""Of a latent value, so that a component of rock with an Sw of exactly 1 is still a Gaussian."""
_BORROWED_SAMPLES = 5
"""Each component is widened as if it held this many more samples with the spread of all the wells."""
_LEAST_ERROR = 0.003
"""In the logarithm of each elastic value. An inversion of two stacks otherwise leaves one direction with no error."""
_GAIN_SPREAD = 0.5


@dataclass(frozen=True)
class Prior:
    """Weights (components), means (components, unknowns) and covariances, on the latent scales."""

    weights: Floats
    means: Floats
    covariances: Floats


def fit_prior(latent: Floats, components: int) -> Prior:
    """Fit the mixture by expectation-maximisation. Components come in order of rising porosity, the first unknown."""
    from sklearn.mixture import GaussianMixture  # slow to import, and applying a prior does without

    components = min(components, len(np.unique(latent, axis=0)))
    mixture = GaussianMixture(components, reg_covar=_LEAST_VARIANCE, n_init=3, random_state=0, max_iter=300).fit(latent)
    counts = mixture.weights_ * len(latent)
    borrowed = (_BORROWED_SAMPLES / (counts + _BORROWED_SAMPLES))[:, None, None]
    # Not for Sw: a component of water-bearing rock must stay free of gas, a little of which softens rock a lot.
    spread = np.diag(np.where(np.arange(latent.shape[1]) == 1, 0.0, latent.var(axis=0)))
    order = np.argsort(mixture.means_[:, 0])
    return Prior(mixture.weights_[order], mixture.means_[order], (mixture.covariances_ + borrowed * spread)[order])


@dataclass(frozen=True)
class DataErrors:
    """Seismic log data = ``offset`` + ``gain`` @ modelled log data + noise of the given ``covariance``.

    The gain is there because an inverted volume is smoother than the earth. Taking that for noise would smooth twice.
    """

    offset: Floats
    gain: Floats
    covariance: Floats

    def expected(self, modelled: Floats) -> Floats:
        return self.offset + modelled @ self.gain.T


def _independent_samples(residuals: Floats) -> float:
    """How many independent samples a series is worth, by its correlation from one sample to the next."""
    centred = residuals - residuals.mean(axis=0)
    lagged = np.mean((centred[1:] * centred[:-1]).sum(axis=0) / ((centred**2).sum(axis=0) + 1e-30))
    correlation = float(np.clip(lagged, 0.0, 0.95))
    return len(residuals) * (1 - correlation**2) / (1 + correlation**2)


def _regress(modelled: Floats, observed: Floats) -> DataErrors:
    """Offset and gain, with the gain held towards the identity as far as the samples are few."""
    centred, misfit = modelled - modelled.mean(axis=0), observed - modelled
    misfit = misfit - misfit.mean(axis=0)
    spread = centred.var(axis=0) + _LEAST_ERROR**2
    weight = _independent_samples(misfit) / len(misfit)
    gain = np.eye(3)
    for row in range(3):
        penalty = (misfit[:, row].var() + _LEAST_ERROR**2) * spread / (_GAIN_SPREAD**2 * spread[row])
        normal = weight * centred.T @ centred + np.diag(penalty)
        gain[row] += np.linalg.solve(normal, weight * centred.T @ misfit[:, row])
    return DataErrors(observed.mean(axis=0) - gain @ modelled.mean(axis=0), gain, np.zeros((3, 3)))


def fit_errors(modelled: Floats, observed: Floats, parts: Integers) -> DataErrors:
    """Measure the errors at the wells. Rows run down each well; ``parts`` labels two or more wells or depth blocks.

    The covariance is that of each part about the fit to the others, so it includes what differs from well to well.
    """
    residuals = np.empty_like(observed)
    for part in np.unique(parts):
        inside = parts == part
        residuals[inside] = observed[inside] - _regress(modelled[~inside], observed[~inside]).expected(modelled[inside])
    fitted = _regress(modelled, observed)
    return DataErrors(fitted.offset, fitted.gain, residuals.T @ residuals / len(parts) + _LEAST_ERROR**2 * np.eye(3))
