"""From Vp, Vs and density to porosity, Sw, the pore parameter, facies and pay, each with its uncertainty."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from porescope.arrays import Floats
from porescope.inversion.lookup import Lookup
from porescope.inversion.mixture import posterior
from porescope.inversion.prior import DataErrors, Prior
from porescope.inversion.summaries import mean_and_range, pay_probability
from porescope.inversion.unknowns import Forward
from porescope.physics import ElasticProperties

_BATCH = 16_384
"""Samples solved together: their arrays stay in the processor's cache."""
TABLE_NODES = (56, 112)
TABLE_TOLERANCE = 0.05
"""Most mean error of a table, as a share of an estimate's P10 to P90 range or of 0.2 for a probability.

The percentiles of Sw set it. Where gas is possible they jump from one component to the other, and a table smooths that.
"""


@dataclass(frozen=True)
class PetrophysicalInversion:
    """Everything that the wells taught, ready to apply to elastic values of any shape."""

    forward: Forward
    prior: Prior
    errors: DataErrors
    pay_porosity: float
    pay_sw: float
    iterations: int = 10

    @cached_property
    def variables(self) -> list[str]:
        estimates = [unknown.name + end for unknown in self.forward.unknowns for end in ("", "_p10", "_p90")]
        facies = [f"facies_{number + 1}" for number in range(len(self.prior.weights))]
        return [*estimates, *facies, "pay_probability", "misfit"]

    def _solve_batch(self, data: Floats) -> list[Floats]:
        found = posterior(data, self.forward, self.prior, self.errors, self.iterations)
        unknowns, rows = self.forward.unknowns, []
        for index, unknown in enumerate(unknowns):
            mean, low, high = mean_and_range(found, index, unknown)
            rows += [np.clip(mean, low, high), low, high]  # a small chance of gas can pull the mean Sw below its P10
        porosity = float(unknowns[0].latent(self.pay_porosity)) if self.pay_porosity > 0 else -1e3
        sw = float(unknowns[1].latent(self.pay_sw)) if self.pay_sw < 1 else 1e3
        return [*rows, *found.weights, pay_probability(found, porosity, sw), found.misfit]

    def solve(self, data: Floats) -> Floats:
        """From finite log data, shaped (samples, 3), to the ``variables``, shaped (variables, samples)."""
        result = np.empty((len(self.variables), len(data)), np.float32)
        for start in range(0, len(data), _BATCH):
            result[:, start : start + _BATCH] = self._solve_batch(data[start : start + _BATCH].astype(float))
        return result

    def __call__(self, elastic: ElasticProperties, table: Lookup | None = None) -> dict[str, Floats]:
        """The ``variables`` by name; NaN where an elastic value is missing or not positive.

        With a ``table`` from ``tabulate``, only samples beyond it are solved.
        """
        values = np.stack(np.broadcast_arrays(elastic.vp, elastic.vs, elastic.rho))
        with np.errstate(divide="ignore", invalid="ignore"):
            data = np.log(values.reshape(3, -1))
        result = table(data) if table else np.full((len(self.variables), data.shape[1]), np.nan, np.float32)
        left = np.flatnonzero(np.isnan(result[0]) & np.isfinite(data.sum(axis=0)))
        result[:, left] = self.solve(data[:, left].T)
        return dict(zip(self.variables, result.reshape(-1, *values.shape[1:]), strict=True))

    def draw(self, count: int, seed: int = 0) -> tuple[Floats, Floats]:
        """Latent values drawn from the prior, and the noisy log data that each would give."""
        random, prior = np.random.default_rng(seed), self.prior
        component = random.choice(len(prior.weights), count, p=prior.weights)
        normal = random.standard_normal((count, prior.means.shape[1]))
        latent = prior.means[component] + np.einsum(
            "nij,nj->ni", np.linalg.cholesky(prior.covariances)[component], normal
        )
        noise = random.multivariate_normal(np.zeros(3), self.errors.covariance, count)
        return latent, self.errors.expected(self.forward.linearise(latent)[0]) + noise

    def tabulate(self) -> tuple[Lookup | None, float]:
        """The coarsest table within the tolerance on data drawn from the prior, or None; and its error."""
        data = self.draw(4000)[1]
        exact = self.solve(data)
        scales = np.full(len(exact) - 1, 0.2)  # the misfit is left out: it has no natural scale
        for row in range(0, 3 * len(self.forward.unknowns), 3):
            scales[row : row + 3] = max(float(np.mean(exact[row + 2] - exact[row + 1])), 0.01)
        for nodes in TABLE_NODES:
            with np.errstate(all="ignore"):
                table = Lookup.build(self.solve, data.mean(axis=0), np.cov(data.T), nodes)
            error = float((np.nanmean(np.abs(table(data.T) - exact)[:-1], axis=1) / scales).max())
            if error <= TABLE_TOLERANCE:
                return table, error
        return None, error
