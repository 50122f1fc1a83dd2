import numpy as np
import pytest

from porescope.errors import PorescopeError
from porescope.physics import shape_factors
from porescope.physics.spheroids import NEAR_SPHERE, shape_factor_slopes

K, G = 76.8, 32.0


def test_reference_values(reference):
    for row in reference["shape_factors"]:
        found = shape_factors(K, G, row["k_inclusion"], row["g_inclusion"], row["aspect_ratio"])
        assert found == pytest.approx((row["p"], row["q"]), rel=1e-6)


@pytest.mark.parametrize(("k", "g"), [(0, 0), (2.25, 0), (20.9, 6.85), (147, 132)])
def test_aspect_ratio_one_is_the_sphere(k, g):
    zeta = G / 6 * (9 * K + 8 * G) / (K + 2 * G)
    expected = (K + 4 * G / 3) / (k + 4 * G / 3), (G + zeta) / (g + zeta)
    assert shape_factors(K, G, k, g, 1) == pytest.approx(expected, rel=1e-12)


def test_long_spheroids_are_needles():
    r = K / G
    assert shape_factors(K, G, 0, 0, 1e4) == pytest.approx((1 + r, (22 / 3 + (6 * r + 14) / (3 * r + 1)) / 5), rel=1e-5)


@pytest.mark.parametrize("side", [-1, 1])
def test_the_series_joins_the_closed_form(side):
    edge = np.sqrt(1 + side * NEAR_SPHERE)
    inside, outside = (shape_factor_slopes(K, G, 0.0, edge + shift) for shift in (-1e-12, 1e-12))
    np.testing.assert_allclose(inside, outside, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("by_fluid", [False, True])
def test_slopes_match_finite_differences(by_fluid):
    aspect_ratio, k_fluid = np.array([1e-3, 0.05, 0.4, 0.9995, 1, 3]), 1.5
    step = 1e-4 * (k_fluid if by_fluid else aspect_ratio)
    above, below = (
        np.array(shape_factors(K, G, k_fluid + by_fluid * move, 0, aspect_ratio + (not by_fluid) * move))
        for move in (step, -step)
    )
    slopes = shape_factor_slopes(K, G, k_fluid, aspect_ratio, by_fluid=by_fluid)[2:]
    np.testing.assert_allclose(slopes, (above - below) / (2 * step), rtol=1e-6, atol=1e-6)


def test_a_shuffled_batch_equals_single_calls():
    rng = np.random.default_rng(0)
    k, aspect_ratio = rng.uniform(20, 90, 40), rng.permutation(np.r_[1, np.geomspace(1e-4, 10, 39)])
    singles = [shape_factors(one, G, 2.25, 0, ratio) for one, ratio in zip(k, aspect_ratio, strict=True)]
    np.testing.assert_allclose(np.transpose(shape_factors(k, G, 2.25, 0, aspect_ratio)), singles, rtol=1e-12)


def test_arguments_broadcast_and_missing_samples_stay_missing():
    p, q = shape_factors([[K], [np.nan]], G, 0, 0, [0.1, 1, np.nan])
    assert np.isfinite(p).tolist() == np.isfinite(q).tolist() == [[True, True, False], [False] * 3]
    assert shape_factors(K, G, 0, 0, np.empty((0, 2)))[0].shape == (0, 2)


@pytest.mark.parametrize("arguments", [(K, G, 0, 0, 0), (K, 0, 0, 0, 0.1), (K, G, -1, 0, 0.1)])
def test_impossible_arguments_are_refused(arguments):
    with pytest.raises(PorescopeError, match="must be"):
        shape_factors(*arguments)
