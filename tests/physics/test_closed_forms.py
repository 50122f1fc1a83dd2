"""Mixing laws, bounds, frames and fluid substitution."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from porescope import physics
from porescope.physics import MINERALS, ElasticProperties, Mineral, PoreFluids, Rock
from porescope.physics.materials import BRINE, GAS

CALCITE, CLAY, FLUIDS = MINERALS["calcite"], MINERALS["clay"], PoreFluids(BRINE, GAS)
K, G = CALCITE.k, CALCITE.g
shares, porosities = st.floats(0, 1), st.floats(0.001, 0.4)


def test_averages_of_two_phases():
    arguments = (0.25, 0.75), (40.0, 10.0)
    assert physics.voigt(*arguments) == 17.5
    assert physics.reuss(*arguments) == pytest.approx(160 / 13)
    assert physics.hill(*arguments) == pytest.approx((17.5 + 160 / 13) / 2)


def test_a_phase_without_stiffness_counts_only_when_present():
    share = np.array([0.0, 0.1])
    assert physics.reuss((1 - share, share), (G, 0.0)).tolist() == [G, 0]
    (_, lower), (_, upper) = physics.hashin_shtrikman((1 - share, share), (K, 2.25), (G, 0.0))
    assert (lower[0], upper[0], lower[1]) == pytest.approx((G, G, 0))


@given(shares)
def test_hashin_shtrikman_lies_between_reuss_and_voigt(share):
    fractions, k, g = (1 - share, share), (K, CLAY.k), (G, CLAY.g)
    for moduli, lower, upper in zip((k, g), *physics.hashin_shtrikman(fractions, k, g), strict=True):
        assert np.all(
            np.diff([physics.reuss(fractions, moduli), lower, upper, physics.voigt(fractions, moduli)]) > -1e-9
        )


@given(porosities)
def test_mori_tanaka_spheres_are_the_upper_bound(porosity):
    _, upper = physics.hashin_shtrikman((1 - porosity, porosity), (K, 0.0), (G, 0.0))
    assert physics.mori_tanaka(K, G, 1, porosity) == pytest.approx(upper)


@given(porosities)
def test_gassmann_takes_each_dry_bound_to_the_wet_one(porosity):
    slowest, fastest = physics.velocity_bounds(Rock(CALCITE, FLUIDS, porosity))
    assert physics.gassmann(physics.mori_tanaka(K, G, 1, porosity)[0], K, BRINE.k, porosity) == pytest.approx(fastest.k)
    assert physics.gassmann(0.0, K, BRINE.k, porosity) == pytest.approx(slowest.k)


@pytest.mark.parametrize("aspect_ratio", [0.05, 0.3, 1])
def test_the_frames_agree_when_pores_are_few(aspect_ratio):
    softening = [
        np.subtract((K, G), moduli)
        for moduli in (
            physics.keys_xu(K, G, aspect_ratio, 1e-5),
            physics.mori_tanaka(K, G, aspect_ratio, 1e-5),
            physics.dem(K, G, 0, 0, aspect_ratio, 1e-5),
        )
    ]
    np.testing.assert_allclose(softening[:2], [softening[2]] * 2, rtol=1e-3)


@given(st.floats(0.01, 0.99), porosities)
def test_gassmann_dry_undoes_gassmann(softness, porosity):
    k_dry = softness * K * (1 - porosity)
    assert physics.gassmann_dry(physics.gassmann(k_dry, K, 2.25, porosity), K, 2.25, porosity) == pytest.approx(k_dry)


def test_gassmann_without_pores_or_without_fluid_changes_nothing():
    assert physics.gassmann(K, K, 2.25, 0.0) == physics.gassmann_dry(K, K, 2.25, 0.0) == K
    assert physics.gassmann(30.0, K, 0.0, 0.2) == 30


def test_patches_are_stiffer_than_a_fine_mix_and_meet_it_at_the_ends():
    rock = Rock(CALCITE, FLUIDS, 0.2, np.array([0, 0.5, 0.9, 1]))
    excess = physics.gassmann_hill(20.0, 15.0, rock) - physics.gassmann(20.0, K, rock.fluid.k, 0.2)
    assert excess[[0, 3]] == pytest.approx([0, 0], abs=1e-12)
    assert np.all(excess[1:3] > 1)


def test_wyllie_averages_travel_time():
    expected = 1 / (0.9 / np.sqrt((K + 4 * G / 3) / 2.71e-6) + 0.1 / np.sqrt(2.25 / 1.03e-6))
    assert physics.wyllie(Rock(CALCITE, FLUIDS, 0.1)) == pytest.approx(expected)


def test_moduli_and_velocities_round_trip():
    elastic = ElasticProperties.from_moduli(K, G, 2.71)
    assert (elastic.vp, elastic.vs) == pytest.approx((6640, 3436), abs=1)
    assert astuple(Mineral(elastic.k, elastic.g, elastic.rho)) == pytest.approx(astuple(CALCITE))
