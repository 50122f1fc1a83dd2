import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from porescope.physics import ElasticProperties, gassmann, keys_xu, shape_factors
from porescope.physics.general_frame import GeneralFrame, cps_porosity, cps_structure

K0, G0, K_FLUID = 37.0, 44.0, 0.336


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (GeneralFrame.eshelby_walsh(0.6, 0.1), 1 / (1 + 6 * 0.1)),
        (GeneralFrame.pride(4.0), 0.9 / (1 + 4 * 0.1)),
        (GeneralFrame.nur(0.4), 1 - 0.1 / 0.4),
        (GeneralFrame.hou(0.4, 2.0), (1 - 0.1 / 0.4) / (1 + 2 * 0.1 / 0.4)),
    ],
)
def test_covers_four_models_exactly(frame, expected):
    assert frame.bulk_modulus(K0, 0.1) == pytest.approx(K0 * expected)


@pytest.mark.parametrize("model", [GeneralFrame.keys_xu, GeneralFrame.sun])
def test_covers_the_power_laws_to_first_order(model):
    errors = [(1 - porosity) ** 5 - model(5.0).bulk_modulus(1.0, porosity) for porosity in (0.002, 0.001)]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.01)


@given(st.floats(1.5, 4), st.floats(0, 1), st.floats(0.005, 0.2), st.floats(0.01, 3))
def test_porosity_and_structure_invert_gassmann_exactly(structure, adjustment, porosity, k_fluid):
    frame = GeneralFrame.from_structure(structure, adjustment)
    k_saturated = gassmann(frame.bulk_modulus(K0, porosity), K0, k_fluid, porosity)
    assert (frame.structure, frame.adjustment) == pytest.approx((structure, adjustment))
    assert cps_porosity(k_saturated, K0, k_fluid, frame) == pytest.approx(porosity)
    assert cps_structure(k_saturated, K0, k_fluid, porosity, adjustment) == pytest.approx(structure)


def test_a_rock_stiffer_than_its_matrix_or_softer_than_a_suspension_has_no_structure():
    assert np.isnan(cps_structure(np.array([40.0, 1.0]), K0, 2.25, 0.05, 0.5)).all()


def test_porosity_error_on_keys_xu_rock_is_as_published():
    aspect_ratio, porosity = np.meshgrid(np.linspace(0.2, 0.8, 61), np.linspace(0.01, 0.10, 10))
    k_saturated = gassmann(keys_xu(K0, G0, aspect_ratio, porosity)[0], K0, K_FLUID, porosity)
    frame = GeneralFrame.from_structure(shape_factors(K0, G0, 0, 0, aspect_ratio)[0], 0.5)
    error = 100 * np.abs(cps_porosity(k_saturated, K0, K_FLUID, frame) / porosity - 1)
    assert error.max() == pytest.approx(5.02, abs=0.005)
    assert error.mean() == pytest.approx(2.70, abs=0.005)


def test_first_order_keys_xu_barely_changes_vp_in_tight_rock():
    aspect_ratio, porosity = np.meshgrid(np.linspace(0.2, 0.8, 61), np.linspace(0.01, 0.08, 8))
    k_dry, g = keys_xu(K0, G0, aspect_ratio, porosity)
    first_order = GeneralFrame.keys_xu(shape_factors(K0, G0, 0, 0, aspect_ratio)[0]).bulk_modulus(K0, porosity)
    exact, rough = (
        ElasticProperties.from_moduli(gassmann(k, K0, K_FLUID, porosity), g, 2.5).vp for k in (k_dry, first_order)
    )
    assert 100 * np.abs(rough / exact - 1).max() == pytest.approx(0.42, abs=0.005)
