from dataclasses import fields, replace

import numpy as np
import pytest
from scipy.signal import hilbert

from porescope.physics import ElasticProperties
from porescope.synthetic.earth import BACKGROUND_Q, LOSS_PER_CRACK_DENSITY, Earth
from porescope.synthetic.geology import Beds
from porescope.synthetic.traces import angle_stack, coloured_noise, high_cut, zoeppritz

UPPER, LOWER = ElasticProperties(4200.0, 2200.0, 2.55), ElasticProperties(5600.0, 3100.0, 2.70)
TIME = 1000 + 4.0 * np.arange(128)


def boundary_conditions(upper, lower, angle):
    """The reflection coefficient from the four equations of continuity, solved as they stand."""
    p = np.sin(np.radians(angle)) / upper.vp
    i1, j1, i2, j2 = np.arcsin(p * np.array([upper.vp, upper.vs, lower.vp, lower.vs]))
    shear1, shear2 = upper.rho * upper.vs, lower.rho * lower.vs
    matrix = np.array(
        [
            [-np.sin(i1), -np.cos(j1), np.sin(i2), np.cos(j2)],
            [np.cos(i1), -np.sin(j1), np.cos(i2), -np.sin(j2)],
            2 * p * np.array([shear1 * upper.vs * np.cos(i1), 0, shear2 * lower.vs * np.cos(i2), 0])
            + [0, shear1 * np.cos(2 * j1), 0, shear2 * np.cos(2 * j2)],
            np.array([-upper.impedance * np.cos(2 * j1), 0, lower.impedance * np.cos(2 * j2), 0])
            + np.array([0, shear1 * np.sin(2 * j1), 0, -shear2 * np.sin(2 * j2)]),
        ]
    )
    return np.linalg.solve(matrix, matrix[:, 0] * [-1, 1, 1, -1])[0]


def one_interface(arrival, crack_density=0.0, start=990.0):
    zeros = Beds(**{field.name: np.zeros((1, 2)) for field in fields(Beds)})
    elastic = ElasticProperties(
        *(np.array([pair]) for pair in zip(vars(UPPER).values(), vars(LOWER).values(), strict=True))
    )
    beds = replace(zeros, crack_density=np.full((1, 2), crack_density))
    return Earth(beds, elastic, np.array([[start, arrival, 2000.0]]))


@pytest.mark.parametrize("angle", [0, 8, 19, 30, 45])
@pytest.mark.parametrize(("upper", "lower"), [(UPPER, LOWER), (LOWER, UPPER)])
def test_zoeppritz_meets_the_boundary_conditions(upper, lower, angle):
    assert zoeppritz(upper, lower, angle) == pytest.approx(boundary_conditions(upper, lower, angle), rel=1e-9)


@pytest.mark.parametrize("phase", [0, 30, -90, 180])
def test_a_reflection_has_its_time_strength_and_phase(phase):
    trace = angle_stack(one_interface(1200.0, start=1199.0), TIME, 0, 35, phase)[0]
    contrast = (LOWER.impedance - UPPER.impedance) / (LOWER.impedance + UPPER.impedance)
    assert hilbert(trace)[TIME == 1200][0] == pytest.approx(contrast * np.exp(1j * np.radians(phase)), rel=0.01)


def test_a_reflection_between_samples_is_not_moved_to_one():
    power = np.abs(hilbert(angle_stack(one_interface(1201.3, start=1201.0), TIME, 0, 35, 0)[0])) ** 2
    assert np.average(TIME, weights=power) == pytest.approx(1201.3, abs=0.05)


def test_cracks_take_high_frequencies_at_the_stated_q():
    source = angle_stack(one_interface(1300.0, start=1299.999), TIME, 0, 35, 0)
    received = angle_stack(one_interface(1300.0, crack_density=0.1), TIME, 0, 35, 0)
    frequency = np.fft.rfftfreq(len(TIME), 0.004)
    band = (frequency > 10) & (frequency < 70)
    slope = np.polyfit(frequency[band], np.log(np.abs(np.fft.rfft(received) / np.fft.rfft(source))[0, band]), 1)[0]
    assert -slope / (np.pi * 0.310) == pytest.approx(1 / BACKGROUND_Q + 0.1 * LOSS_PER_CRACK_DENSITY, rel=0.02)


def test_noise_has_unit_variance():
    assert coloured_noise(np.random.default_rng(0), 400, TIME, 35).std() == pytest.approx(1, abs=0.02)


def test_high_cut_keeps_the_slow_and_drops_the_fast():
    slow, fast = (np.cos(2 * np.pi * hertz * TIME / 1000)[None] for hertz in (10, 100))
    np.testing.assert_allclose(high_cut(slow + fast, TIME, 50)[:, 10:-10], slow[:, 10:-10], atol=0.02)
