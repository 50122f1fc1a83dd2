import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from porescope.errors import PorescopeError
from porescope.physics import dem, hashin_shtrikman, shape_factors

K, G = 76.8, 32.0
INCLUSIONS = st.sampled_from([(0.0, 0.0), (0.12, 0.0), (2.25, 0.0), (20.9, 6.85), (147.0, 132.0)])
ASPECT_RATIOS = st.floats(-3, 1).map(lambda exponent: 10**exponent)


def test_reference_values(reference):
    for row in reference["dem"]:
        found = dem(K, G, row["k_inclusion"], row["g_inclusion"], row["aspect_ratio"], row["porosity"])
        assert found == pytest.approx((row["k"], row["g"]), rel=1e-4)


@given(INCLUSIONS, ASPECT_RATIOS, st.floats(0.001, 0.4))
def test_matches_scipy(inclusion, aspect_ratio, porosity):
    def rates(y, logs):
        moduli = np.exp(logs)
        return (inclusion / moduli - 1) * shape_factors(*moduli, *inclusion, aspect_ratio) / (1 - y)

    porosity = min(porosity, 30 * aspect_ratio)
    exact = solve_ivp(rates, (0, porosity), np.log([K, G]), "LSODA", rtol=1e-9, atol=1e-9).y[:, -1]
    np.testing.assert_allclose(dem(K, G, *inclusion, aspect_ratio, porosity), np.exp(exact), rtol=1e-4)


@given(INCLUSIONS, ASPECT_RATIOS, st.floats(0, 1))
def test_stays_inside_the_hashin_shtrikman_bounds(inclusion, aspect_ratio, porosity):
    lower, upper = np.array(hashin_shtrikman((1 - porosity, porosity), (K, inclusion[0]), (G, inclusion[1])))
    moduli = np.array(dem(K, G, *inclusion, aspect_ratio, porosity))
    assert np.all(moduli >= lower * (1 - 1e-4) - 1e-12)
    assert np.all(moduli <= upper * (1 + 1e-4) + 1e-12)


def test_spheres_in_a_host_of_poisson_ratio_one_fifth_have_a_closed_form():
    assert dem(40, 30, 0, 0, 1, 0.3) == pytest.approx((40 * 0.7**2, 30 * 0.7**2), rel=1e-9)


def test_very_thin_wet_cracks_make_a_suspension():
    k, g = dem(K, G, 2.25, 0, 1e-5, 0.3)
    assert (k, g) == pytest.approx((1 / (0.7 / K + 0.3 / 2.25), 0), rel=1e-3)


def test_a_shuffled_batch_equals_single_calls():
    rng = np.random.default_rng(1)
    aspect_ratio, porosity = rng.permutation(np.r_[1, np.geomspace(1e-3, 5, 99)]), rng.uniform(0, 0.3, 100)
    k_fluid = rng.choice([0, 2.25], 100)
    porosity[7] = np.nan
    singles = [dem(K, G, k, 0, *sample) for k, *sample in zip(k_fluid, aspect_ratio, porosity, strict=True)]
    np.testing.assert_allclose(np.transpose(dem(K, G, k_fluid, 0, aspect_ratio, porosity)), singles, rtol=1e-10)


def test_porosity_in_percent_is_refused():
    with pytest.raises(PorescopeError, match="between 0 and 1"):
        dem(K, G, 0, 0, 0.1, [0.1, 12])
