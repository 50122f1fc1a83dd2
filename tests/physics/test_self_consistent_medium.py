import numpy as np
import pytest

from porescope.errors import PorescopeError
from porescope.physics import hashin_shtrikman, shape_factors
from porescope.physics.self_consistent_medium import self_consistent


def by_substitution(k_host, g_host, k_inclusion, g_inclusion, aspect_ratio, porosity, spheres):
    """Berryman's own iteration, slow and sure."""
    phases = [
        (1 - porosity - spheres, k_host, g_host, 1.0),
        (porosity, k_inclusion, g_inclusion, aspect_ratio),
        (spheres, k_inclusion, g_inclusion, 1.0),
    ]
    k, g = k_host, g_host
    for _ in range(1500):
        terms = [(x, ki, gi, *shape_factors(k, g, ki, gi, alpha)) for x, ki, gi, alpha in phases]
        k = sum(x * ki * p for x, ki, _, p, _ in terms) / sum(x * p for x, _, _, p, _ in terms)
        g = sum(x * gi * q for x, _, gi, _, q in terms) / sum(x * q for x, _, _, _, q in terms)
        k, g = np.maximum(k, 1e-6), np.maximum(g, 1e-6)
    return k, g


@pytest.fixture(scope="module")
def rocks():
    rng, count = np.random.default_rng(0), 900
    filling = rng.integers(4, size=count)  # empty, gas, brine, solid
    aspect_ratio = 10 ** rng.uniform(-4, 0.5, count)
    return (
        rng.uniform(20, 100, count),
        rng.uniform(7, 45, count),
        np.choose(filling, [0, 0.1, 2.25, rng.uniform(10, 150, count)]),
        np.where(filling == 3, rng.uniform(3, 130, count), 0),
        aspect_ratio,
        np.minimum(4 * aspect_ratio, 0.4) * rng.random(count),
        rng.uniform(0, 0.3, count),
    )


def test_reference_values(reference):
    for row in reference["self_consistent"]:
        moduli = self_consistent(
            76.8, 32, 0, 0, row["crack_aspect_ratio"], row["crack_porosity"], row["sphere_porosity"]
        )
        assert moduli == pytest.approx((row["k"], row["g"]), rel=1e-6)


def test_agrees_with_substitution_and_collapses_where_that_does(rocks):
    k, g = self_consistent(*rocks)
    slow_k, slow_g = by_substitution(*rocks)
    standing = slow_g >= 0.01 * rocks[1]
    assert 50 < np.count_nonzero(~standing) < 400
    np.testing.assert_array_equal(np.isfinite(g), standing)
    np.testing.assert_allclose([k[standing], g[standing]], [slow_k[standing], slow_g[standing]], rtol=1e-6)


def test_a_shuffled_batch_equals_single_calls(rocks):
    order = np.random.default_rng(1).permutation(60)
    batch = self_consistent(*(values[order] for values in rocks))
    singles = [self_consistent(*(values[i] for values in rocks)) for i in order]
    np.testing.assert_array_equal(np.transpose(batch), singles)


def test_spheres_lie_within_the_bounds_and_collapse_at_half():
    porosity = np.array([0.0, 0.1, 0.3, 0.48])
    k, g = self_consistent(76.8, 32, 0, 0, 1.0, porosity)
    _, (k_high, g_high) = hashin_shtrikman([1 - porosity, porosity], [76.8, 0], [32, 0])
    assert np.all((k > 0) & (k <= k_high + 1e-9) & (g <= g_high + 1e-9))
    np.testing.assert_allclose((k, g), self_consistent(76.8, 32, 0, 0, 0.1, 0, porosity), rtol=1e-9)
    assert np.isnan(self_consistent(76.8, 32, 0, 0, 1.0, 0.5)).all()


def test_missing_samples_pass_and_impossible_ones_are_refused():
    assert np.isnan(self_consistent(76.8, 32, 0, 0, 0.1, np.nan)).all()
    with pytest.raises(PorescopeError, match="between 0 and 1"):
        self_consistent(76.8, 32, 0, 0, 0.1, 0.6, 0.6)


def test_the_two_kinds_of_pore_are_interchangeable_and_add_up():
    both = self_consistent(76.8, 32, 2.25, 0, 0.1, 0.05, 0.002, 0.003)
    assert both == pytest.approx(self_consistent(76.8, 32, 2.25, 0, 0.003, 0.002, 0.05, 0.1), rel=1e-9)
    assert self_consistent(76.8, 32, 0, 0, 0.1, 0.03, 0.07, 0.1) == pytest.approx(
        self_consistent(76.8, 32, 0, 0, 0.1, 0.1)
    )
