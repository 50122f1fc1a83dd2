from dataclasses import astuple

import numpy as np
import pytest

from porescope.physics import brine, gas, oil


@pytest.mark.parametrize(
    ("temperature", "vp", "rho", "viscosity"), [(20, 1482, 0.998, 1e-3), (80, 1554, 0.972, 3.5e-4)]
)
def test_pure_water_has_its_measured_properties(temperature, vp, rho, viscosity):
    water = brine(temperature, 0.1, 0)
    assert (water.elastic.vp, water.rho) == pytest.approx((vp, rho), rel=0.003)
    assert water.viscosity == pytest.approx(viscosity, rel=0.15)


def test_sea_water():
    water = brine(20, 0.1, 35_000)
    assert (water.elastic.vp, water.rho) == pytest.approx((1521, 1.024), rel=0.004)


def test_gas_at_low_pressure_is_nearly_ideal():
    assert gas(50, 0.1, 0.6).rho == pytest.approx(28.8 * 0.6 * 0.1 / (8.314 * 323.15), rel=0.02)


def test_the_gas_modulus_is_that_of_its_own_density():
    pressure = np.array([10.0, 25.0, 60.0])
    isothermal = 2e-4 / np.log(gas(90, pressure + 1e-4).rho / gas(90, pressure - 1e-4).rho) / 1000
    ratio = gas(90, pressure).k / isothermal
    reduced = pressure / (4.892 - 0.4048 * 0.6)
    expected = 0.85 + 5.6 / (reduced + 2) + 27.1 / (reduced + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (reduced + 1))
    np.testing.assert_allclose(ratio, expected, rtol=1e-6)


def test_dead_oil_at_the_surface_has_its_api_density():
    assert oil(15.6, 0.1, 32).rho == pytest.approx(141.5 / 163.5, rel=0.005)


def test_live_oil_of_the_glitne_field():
    live, dead = oil(77, 20, 32, 64), oil(77, 20, 32)
    assert live.rho == pytest.approx(0.78, abs=0.005)
    assert np.all(np.less(astuple(live), astuple(dead)))


@pytest.mark.parametrize(("fluid", "kinds"), [(brine, [0, 5e4, 2e5]), (oil, [15, 30, 50]), (gas, [0.6, 0.8, 1.0])])
def test_a_batch_equals_single_calls(fluid, kinds):
    conditions = np.array([[120.0, 40, 75], [15, 60, 30], kinds])
    np.testing.assert_allclose(np.transpose(astuple(fluid(*conditions))), [astuple(fluid(*c)) for c in conditions.T])
