"""DEM with the aspect ratio varying by sample, beside rokpy's. Both are judged against SciPy's integrator."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import Comparison, measure
from porescope.arrays import Floats
from porescope.physics import dem, shape_factors

K, G = 76.8, 32.0
SAMPLES, CHECKED = 20_000, 500


def _exact(aspect_ratio: Floats, porosity: Floats) -> Floats:
    """Dry K and G, with all samples as one system whose variable is the share of each one's porosity."""

    def rates(share: float, logs: Floats) -> Floats:
        k, g = np.exp(logs).reshape(2, -1)
        return np.ravel(-porosity / (1 - share * porosity) * shape_factors(k, g, 0.0, 0.0, aspect_ratio))

    start = np.repeat(np.log([K, G]), porosity.size)
    return np.exp(solve_ivp(rates, (0, 1), start, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]).reshape(2, -1)


def compare() -> Iterator[Comparison]:
    from rokpy.effective_medium.inclusion_methods import Inclusion, InclusionMethods, ShapeName

    rng = np.random.default_rng(0)
    aspect_ratio, porosity = np.exp(rng.uniform(np.log(0.02), 0, SAMPLES)), rng.uniform(0.01, 0.25, SAMPLES)
    pores = {Inclusion(ShapeName.SPHEROID, aspect_ratio): porosity}
    ours = measure(lambda: dem(K, G, 0.0, 0.0, aspect_ratio, porosity), SAMPLES)
    theirs = measure(lambda: InclusionMethods.dem(np.full(SAMPLES, K), np.full(SAMPLES, G), pores), SAMPLES)
    exact = _exact(aspect_ratio[:CHECKED], porosity[:CHECKED])
    our_error, their_error = (np.abs(np.array(t.answer)[:, :CHECKED] / exact - 1).max() for t in (ours, theirs))
    remark = f"the difference is ours from SciPy's; rokpy's is {their_error:.1e}"
    yield Comparison("DEM", "samples", ours.rate, "rokpy", theirs.rate, 5, our_error, 1e-4, remark)
