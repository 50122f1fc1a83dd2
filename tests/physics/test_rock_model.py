from dataclasses import astuple, replace

import numpy as np
import pytest

from porescope.physics import MINERALS, Connectivity, Mineral, PoreFluids, Rock, RockModel, XuWhite, rock_models
from porescope.physics.materials import BRINE, GAS

FLUIDS = PoreFluids(BRINE, GAS)
every_model = pytest.mark.parametrize("model", [kind(0.12) for kind in rock_models().values()], ids=rock_models())


def samples(model, count=50):
    rng = np.random.default_rng(2)
    fraction = rng.uniform(0, 1, count)
    matrix = Mineral.mix((1 - fraction, fraction), (MINERALS["calcite"], MINERALS["clay"]))
    rock = Rock(matrix, FLUIDS, rng.uniform(0.005, 0.35, count), np.r_[0, 1, rng.uniform(0, 1, count - 2)])
    return rock, rng.permutation(np.geomspace(max(model.bounds[0], 0.02), model.bounds[1], count))


def stacked(elastic):
    return np.stack(np.broadcast_arrays(*astuple(elastic)), axis=-1)


def test_connectivity_reference_values(reference):
    for row in reference["connectivity"]:
        rock = Rock(MINERALS["dolomite"], FLUIDS, row["porosity"], row["sw"])
        found = Connectivity(0.15).elastic(rock, row["beta"])
        assert astuple(found) == pytest.approx((row["vp"], row["vs"], row["rho"]), rel=1e-6)


def test_fully_connected_pores_are_xu_white():
    rock, _ = samples(XuWhite())
    np.testing.assert_allclose(stacked(Connectivity(0.2).elastic(rock, 1.0)), stacked(XuWhite(0.2).elastic(rock)))


@every_model
def test_jacobian_matches_finite_differences(model):
    rock, parameter = samples(model)

    def moved(step):
        shifted = replace(rock, porosity=rock.porosity + step[0], sw=rock.sw + step[1])
        return stacked(model.elastic(shifted, parameter + step[2]))

    expected = np.stack([(moved(step) - moved(-step)) / 2e-6 for step in 1e-6 * np.eye(3)], axis=-1)
    elastic, jacobian = model.linearise(rock, parameter)
    np.testing.assert_allclose(jacobian, expected, rtol=1e-6, atol=1e-3)
    np.testing.assert_allclose(stacked(elastic), moved(np.zeros(3)), rtol=1e-12)


@every_model
def test_a_model_without_its_own_slopes_gets_nearly_the_same_jacobian(model):
    plain = type("Plain", (type(model),), {"slopes": RockModel.slopes})(model.aspect_ratio)
    rock, parameter = samples(model)
    np.testing.assert_allclose(plain.jacobian(rock, parameter), model.jacobian(rock, parameter), rtol=1e-3, atol=0.1)


@every_model
def test_without_pores_the_rock_is_its_matrix(model):
    rock = Rock(MINERALS["calcite"], FLUIDS, 0.0, 0.5)
    assert astuple(model.elastic(rock)) == pytest.approx(astuple(rock.matrix.elastic))
    nearly = model.jacobian(replace(rock, porosity=1e-6), model.nominal)
    np.testing.assert_allclose(model.jacobian(rock, model.nominal), nearly, rtol=1e-3, atol=0.2)


@every_model
def test_fraction_slope_integrates_to_the_change_of_mineral(model):
    ends, fraction = (MINERALS["calcite"], MINERALS["dolomite"]), np.linspace(0, 1, 201)
    first, second = (Rock(mineral, FLUIDS, 0.1, 0.6) for mineral in ends)
    change = np.trapezoid(model.fraction_slope(first, model.nominal, ends, fraction), fraction, axis=0)
    np.testing.assert_allclose(change, stacked(model.elastic(second)) - stacked(model.elastic(first)), rtol=1e-5)


@every_model
def test_a_shuffled_batch_equals_single_calls(model):
    rock, parameter = samples(model, 12)
    rock = replace(rock, matrix=MINERALS["calcite"])
    singles = [
        model.jacobian(replace(rock, porosity=porosity, sw=sw), one)
        for porosity, sw, one in zip(rock.porosity, rock.sw, parameter, strict=True)
    ]
    np.testing.assert_allclose(model.jacobian(rock, parameter), singles, rtol=1e-10, atol=1e-9)
