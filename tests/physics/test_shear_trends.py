import numpy as np
import pytest

from porescope.physics import MINERALS, ElasticProperties, Mineral, PoreFluids, Rock, gassmann, gassmann_dry
from porescope.physics.materials import BRINE, GAS
from porescope.physics.shear_trends import greenberg_castagna, lithology_of


@pytest.mark.parametrize(
    ("lithology", "vs"), [("sandstone", 2360.8), ("limestone", 2155.3), ("dolomite", 2255.1), ("shale", 2211.4)]
)
def test_pure_lithologies_follow_their_trends(lithology, vs):
    assert greenberg_castagna(4000.0, {lithology: 1.0}) == pytest.approx(vs, abs=0.1)


def test_gas_sand_gives_the_vs_of_its_brine_filled_twin():
    sw = np.array([0.0, 0.3, 0.9, 1.0])
    wet, gassy = (Rock(MINERALS["quartz"], PoreFluids(BRINE, GAS), 0.25, saturation) for saturation in (1.0, sw))
    twin = ElasticProperties(3300.0, greenberg_castagna(3300.0, {"sandstone": 1.0}), wet.rho)
    k = gassmann(gassmann_dry(twin.k, 38.0, BRINE.k, 0.25), 38.0, gassy.fluid.k, 0.25)
    truth = ElasticProperties.from_moduli(k, twin.g, gassy.rho)
    np.testing.assert_allclose(greenberg_castagna(truth.vp, {"sandstone": 1.0}, gassy), truth.vs, rtol=2e-3)


def test_slow_rock_keeps_a_positive_vs_and_a_gap_stays_a_gap():
    vs = greenberg_castagna(np.array([900.0, np.nan]), {"limestone": 0.5, "shale": 0.5})
    assert 0 < vs[0] < 900
    assert np.isnan(vs[1])


def test_a_mineral_gets_the_trend_of_its_nearest_relative():
    assert lithology_of(Mineral(15, 5, 2.81)) == "shale"
    assert lithology_of(Mineral(36.8, 44, 2.65)) == "sandstone"
    assert lithology_of(MINERALS["anhydrite"]) == "limestone"
