import pytest
from pydantic import ValidationError

from porescope.physics import Fluid, Mineral, brine, gas, oil
from porescope.study.rocks import Fluids, RockKeys, resolve_minerals, resolve_responses


def test_given_constants_replace_the_textbooks():
    keys = RockKeys(minerals={"quartz": None, "clay": {"k": 15, "neutron": 0.4}, "tuff": {"k": 9, "g": 4, "rho": 2}})
    assert list(resolve_minerals(keys.minerals).values()) == [
        Mineral(38, 44, 2.65),
        Mineral(15, 6.85, 2.58),
        Mineral(9, 4, 2),
    ]
    assert {name: r.neutron for name, r in resolve_responses(keys.minerals).items()} == {"quartz": -0.03, "clay": 0.4}


def test_conditions_give_the_fluids_and_numbers_overrule_them():
    conditions = {"temperature": 80, "pressure": 30}
    assert Fluids(**conditions).resolve().hydrocarbon == gas(80, 30)
    fluids = Fluids(
        **conditions, brine={"salinity": 0, "k": 2.0}, hydrocarbon={"api": 35, "gas_oil_ratio": 80}
    ).resolve()
    assert fluids.brine == Fluid(2.0, brine(80, 30, 0).rho, brine(80, 30, 0).viscosity)
    assert fluids.hydrocarbon == oil(80, 30, 35, 80)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"minerals": {"calcit": {}}}, "Did you mean 'calcite'"),
        ({"minerals": {"tuff": {"k": 9}}}, "give its `k`, `g` and `rho`"),
        ({"minerals": {"calcite": {"rho": 2710}}}, "less than or equal to 8"),
        ({"fluids": {"brine": {"salinity": 1000}}}, "both `temperature` and `pressure`"),
        ({"fluids": {"hydrocarbon": {"k": 1.0}}}, "only one of"),
        ({"fluids": {"temperature": 80, "pressure": 30, "hydrocarbon": {"gas_oil_ratio": 50}}}, "hydrocarbon.api"),
        ({"gamma_ray": {"clean": 90, "shale": 20}}, "not above"),
        ({"calibration": {"pore_parameter": "beta"}}, "aspect_ratio or connectivity"),
    ],
)
def test_mistakes_are_refused_with_a_remedy(keys, message):
    with pytest.raises(ValidationError, match=message):
        RockKeys(**keys)
