import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from porescope.physics import MINERALS, Mineral, PoreFluids, Rock, XuWhite, gassmann_hill, wyllie
from porescope.physics.materials import BRINE, GAS
from porescope.physics.triple_pore import TriplePore, patchy_modulus

FLUIDS = PoreFluids(BRINE, GAS)


def test_matches_the_reference_values(reference):
    for row in reference["triple_pore"]:
        rock = Rock(Mineral(79, 34, 2.76), FLUIDS, row["porosity"], row["sw"])
        found = TriplePore().elastic(rock, row["reference_share"], row["crack_share"])
        assert (found.vp, found.vs, found.rho) == pytest.approx((row["vp"], row["vs"], row["rho"]), rel=1e-6)


@pytest.mark.parametrize(("mineral", "expected"), [("calcite", 0.099), ("dolomite", 0.082)])
def test_reference_pores_that_follow_wyllie_have_the_published_aspect_ratio(mineral, expected):
    rock = Rock(MINERALS[mineral], FLUIDS, np.linspace(0, 0.10, 21))

    def misfit(aspect_ratio):
        return np.sum((TriplePore(reference=aspect_ratio).elastic(rock, 1.0, 0.0).vp - wyllie(rock)) ** 2)

    assert minimize_scalar(misfit, bounds=(0.05, 0.5)).x == pytest.approx(expected, abs=0.002)


def test_spheres_alone_in_brine_are_xu_white():
    rock = Rock(MINERALS["calcite"], FLUIDS, 0.15)
    assert TriplePore(stiff=1.0).elastic(rock, 0.0, 0.0).vp == pytest.approx(XuWhite().elastic(rock, 1.0).vp)


@pytest.mark.parametrize("sw", [0.0, 0.4, 1.0])
def test_the_loops_kernel_is_gassmann_hill_with_its_derivatives(sw):
    rock = Rock(MINERALS["calcite"], FLUIDS, 0.07, sw)

    def log_modulus(log_k, log_g):
        g_dry = 32 * np.exp(log_g)
        return np.log(gassmann_hill(76.8 * np.exp(log_k), g_dry, rock) + 4 / 3 * g_dry)

    modulus, _, by_k, by_g = patchy_modulus(-0.9, -0.4, 76.8, 32.0, 0.07, sw, BRINE.k, GAS.k)
    assert np.log(modulus) == pytest.approx(log_modulus(-0.9, -0.4))
    assert by_k == pytest.approx((log_modulus(-0.8999, -0.4) - log_modulus(-0.9001, -0.4)) / 2e-4)
    assert by_g == pytest.approx((log_modulus(-0.9, -0.3999) - log_modulus(-0.9, -0.4001)) / 2e-4)
