"""What the wells say before the seismic is seen: a Gaussian-mixture prior."""

from dataclasses import dataclass, replace

import numpy as np

from porescope.arrays import Booleans, Floats, Integers

_LEAST_VARIANCE = 0.01
"""Of a latent value, so that a component of rock with an Sw of exactly 1 is still a Gaussian."""
_BORROWED_SAMPLES = 5
"""Each component is widened as if it held this many more samples with the spread of all the wells."""
_DOUBTING_SAMPLES = 10
"""Each is also given this many in which the trend says nothing of the fluid, so that seismic can overrule the wells."""


@dataclass(frozen=True)
class Trend:
    """What the wells suggest for each sample: a latent porosity, and whether it holds hydrocarbon."""

    porosity: Floats
    hydrocarbon: Booleans

    @classmethod
    def level(cls, count: int, porosity: float = 0.0, hydrocarbon: bool = False) -> "Trend":
        """The same for every sample."""
        return cls(np.full(count, porosity), np.full(count, hydrocarbon))

    def __getitem__(self, samples: slice | Integers) -> "Trend":
        return Trend(self.porosity[samples], self.hydrocarbon[samples])


@dataclass(frozen=True)
class Prior:
    """Weights (components), means (components, unknowns) and covariances, on the latent scales.

    A trend's porosity is taken as a measurement: ``trend_offset`` + ``trend_slope`` × latent porosity + noise of
    ``trend_variance``. A slope of 0 ignores it.
    """

    weights: Floats
    means: Floats
    covariances: Floats
    trend_offset: float = 0.0
    trend_slope: float = 0.0
    trend_variance: float = 1.0
    trend_hydrocarbon: Floats | None = None
    """For each component, the chance that the trend says hydrocarbon. None ignores what it says."""

    def widened(self, factor: float) -> "Prior":
        """With every variance multiplied by ``factor``."""
        return replace(self, covariances=self.covariances * factor, trend_variance=self.trend_variance * factor)

    def local(self, component: int, trend: Trend) -> tuple[Floats, Floats, Floats]:
        """A component's log weight and mean for each sample's trend, and its covariance, which they share."""
        mean, covariance = self.means[component], self.covariances[component]
        surprise = trend.porosity - self.trend_offset - self.trend_slope * mean[0]
        variance = self.trend_slope**2 * covariance[0, 0] + self.trend_variance
        gain = self.trend_slope * covariance[0] / variance
        log_weight = np.log(self.weights[component]) - (surprise**2 / variance + np.log(variance)) / 2
        if self.trend_hydrocarbon is not None:
            chance = self.trend_hydrocarbon[component]
            log_weight += np.log(np.where(trend.hydrocarbon, chance, 1 - chance))
        return log_weight, mean + np.outer(surprise, gain), covariance - variance * np.outer(gain, gain)


def fit_prior(latent: Floats, components: int, trend: Trend | None = None) -> Prior:
    """Fit the mixture by expectation-maximisation. Components come in order of rising porosity, the first unknown.

    Each row's ``trend`` must have been made without that row's well.
    """
    from sklearn.mixture import GaussianMixture  # slow to import, and applying a prior does without

    components = min(components, len(np.unique(latent, axis=0)))
    mixture = GaussianMixture(components, reg_covar=_LEAST_VARIANCE, n_init=3, random_state=0, max_iter=300).fit(latent)
    counts = mixture.weights_ * len(latent)
    borrowed = (_BORROWED_SAMPLES / (counts + _BORROWED_SAMPLES))[:, None, None]
    # Not for Sw: a component of water-bearing rock must stay free of gas, a little of which softens rock a lot.
    spread = np.diag(np.where(np.arange(latent.shape[1]) == 1, 0.0, latent.var(axis=0)))
    order = np.argsort(mixture.means_[:, 0])
    prior = Prior(mixture.weights_[order], mixture.means_[order], (mixture.covariances_ + borrowed * spread)[order])
    return _with_trend(prior, latent[:, 0], mixture.predict_proba(latent)[:, order], trend) if trend else prior


def _with_trend(prior: Prior, porosity: Floats, membership: Floats, trend: Trend) -> Prior:
    if 0 < (usual := trend.hydrocarbon.mean()) < 1:
        said = trend.hydrocarbon @ membership + usual * _DOUBTING_SAMPLES
        prior = replace(prior, trend_hydrocarbon=said / (membership.sum(axis=0) + _DOUBTING_SAMPLES))
    slope = float(np.cov(porosity, trend.porosity)[0, 1] / (porosity.var(ddof=1) + 1e-12))
    if slope <= 0:
        return prior
    rest = trend.porosity - slope * porosity
    return replace(prior, trend_offset=rest.mean(), trend_slope=slope, trend_variance=rest.var() + _LEAST_VARIANCE)
