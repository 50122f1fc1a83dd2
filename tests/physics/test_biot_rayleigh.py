from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from porescope.errors import PorescopeError
from porescope.physics import ElasticProperties, Fluid, Mineral, gassmann
from porescope.physics.biot_rayleigh import BiotRayleigh
from porescope.physics.materials import BRINE, GAS
from porescope.physics.self_consistent_medium import self_consistent

GRAIN, OIL, MODEL = Mineral(63.5, 32.4, 2.70), Fluid(1.789, 0.698, 0.00239), BiotRayleigh()
SWEEP = np.geomspace(1, 1e7, 1401)

rocks = st.tuples(
    st.sampled_from([OIL, BRINE, GAS]),
    st.floats(0.005, 0.3),
    st.floats(1e-5, 1e-3),
    st.floats(-5.5, -2).map(lambda exponent: 10**exponent),
)


def peak(porosity=0.1, crack_porosity=2e-4, aspect_ratio=0.0034):
    """The frequency and height of the attenuation peak, and the dispersion across the sweep."""
    wave = MODEL.wave(GRAIN, OIL, porosity, crack_porosity, aspect_ratio, SWEEP)
    return SWEEP[wave.inverse_q.argmax()], wave.inverse_q.max(), wave.elastic.vp[-1] / wave.elastic.vp[0]


def test_reference_values(reference):
    for row in reference["biot_rayleigh"]:
        wave = MODEL.wave(
            GRAIN, OIL, *(row[x] for x in ("porosity", "crack_porosity", "crack_aspect_ratio", "frequency"))
        )
        found = (wave.elastic.vp, wave.inverse_q, wave.elastic.vs)
        assert found == pytest.approx((row["vp"], row["inverse_q"], row["vs"]), rel=1e-6)


@given(rocks)
def test_low_frequency_is_gassmann(rock):
    fluid, porosity, cracks, _ = rock
    wave = MODEL.wave(GRAIN, *rock, 1e-7)
    k, g = self_consistent(GRAIN.k, GRAIN.g, 0, 0, 0.001, cracks, porosity - cracks)
    relaxed = ElasticProperties.from_moduli(gassmann(k, GRAIN.k, fluid.k, porosity), g, wave.elastic.rho)
    assert wave.elastic.vp == pytest.approx(relaxed.vp, rel=1e-8)


@given(rocks)
def test_attenuation_is_never_negative(rock):
    inverse_q = MODEL.wave(GRAIN, *rock, SWEEP).inverse_q
    assert np.all(inverse_q[SWEEP < 1e6] > 0) and not np.any(inverse_q < 0)


@given(rocks)
def test_velocity_rises_with_frequency_while_viscosity_outweighs_inertia(rock):
    assume(rock[0] != GAS or rock[3] < 0.001)
    highest = {OIL: 1e7, BRINE: 1e6, GAS: 1e5}[rock[0]]
    vp = MODEL.wave(GRAIN, *rock, np.geomspace(1, highest, 100)).elastic.vp
    assert np.all(vp > np.maximum.accumulate(vp) * (1 - 1e-6)) and vp[-1] > vp[0]


def test_gas_resonates_below_ten_megahertz():
    vp = MODEL.wave(GRAIN, GAS, 0.1, 5e-4, 0.003, SWEEP).elastic.vp
    assert vp[-1] < 0.99 * vp.max()


def test_the_peak_moves_up_with_aspect_ratio_at_a_constant_height():
    frequencies, heights, _ = np.transpose([peak(aspect_ratio=alpha) for alpha in (0.001, 0.002, 0.004)])
    np.testing.assert_allclose(frequencies / frequencies[0], [1, 4, 16], rtol=0.02)
    np.testing.assert_allclose(heights, heights[0], rtol=0.005)


@pytest.mark.parametrize("name, values", [("porosity", (0.02, 0.05, 0.1)), ("crack_porosity", (1e-4, 3e-4, 9e-4))])
def test_the_peak_and_the_dispersion_grow_with_porosity_and_crack_porosity(name, values):
    _, heights, dispersions = np.transpose([peak(**{name: value}) for value in values])
    assert np.all(np.diff(heights) > 0) and np.all(np.diff(dispersions) > 0)


def test_the_relaxation_frequency_is_at_the_peak():
    for cracks in (1e-4, 9e-4):
        wave = MODEL.wave(GRAIN, OIL, 0.1, cracks, 0.0034, 35)
        assert wave.relaxation_frequency == pytest.approx(peak(crack_porosity=cracks)[0], rel=0.01)


def test_seismic_waves_see_only_one_combination_of_aspect_ratio_aperture_and_permeability():
    first = MODEL.wave(GRAIN, OIL, 0.05, 5e-4, 3e-5, 35)
    second = replace(MODEL, aperture=6 * MODEL.aperture, permeability=0.9).wave(GRAIN, OIL, 0.05, 5e-4, 6e-5, 35)
    assert second.inverse_q == pytest.approx(first.inverse_q, rel=1e-4)


def test_no_cracks_is_gassmann_and_the_limit_of_few():
    wave = MODEL.wave(GRAIN, OIL, 0.1, np.array([0, 1e-9]), 0.0034, 1e4)
    assert wave.inverse_q[0] == 0 and np.isnan(wave.relaxation_frequency[0])
    assert wave.elastic.vp[0] == pytest.approx(wave.elastic.vp[1], rel=1e-5)


def test_a_collapsed_frame_gives_no_number():
    wave = replace(MODEL, frame_aspect_ratio=None).wave(GRAIN, OIL, 0.05, 5e-4, np.array([1e-5, 1e-3]), 35)
    for values in (wave.elastic.vp, wave.elastic.vs, wave.elastic.rho, wave.inverse_q, wave.relaxation_frequency):
        assert np.isnan(values).tolist() == [True, False]
    assert wave.inverse_q[1] == MODEL.wave(GRAIN, OIL, 0.05, 5e-4, 1e-3, 35).inverse_q


def test_a_shuffled_batch_equals_single_calls_and_an_aspect_ratio_of_one_works():
    rng = np.random.default_rng(0)
    batch = np.array([rng.uniform(0.01, 0.3, 30), rng.uniform(0, 1e-3, 30), *10 ** rng.uniform(-5, 0, (2, 30))])
    batch[2, 0], batch[3] = 1.0, batch[3] * 1e6
    batch = rng.permutation(batch, axis=1)
    together = MODEL.wave(GRAIN, OIL, *batch).inverse_q
    assert np.isfinite(together).all()
    np.testing.assert_array_equal(together, [MODEL.wave(GRAIN, OIL, *rock).inverse_q for rock in batch.T])


def test_crack_porosity_must_fit_in_the_inclusions():
    with pytest.raises(PorescopeError, match=r"under 0\.01"):
        MODEL.wave(GRAIN, OIL, 0.1, 0.01, 0.001, 35)


def largest_eigenvalue(fluid, porosity, cracks, aspect_ratio, frequency, permeability):
    """v² of the fast wave from the full matrices, in SI."""
    ks, kf, rho_f, omega, pores = (
        GRAIN.k * 1e9,
        fluid.k * 1e9,
        fluid.rho * 1e3,
        2 * np.pi * frequency,
        porosity - cracks,
    )
    share, resistance = cracks / 0.01, fluid.viscosity / (permeability * 9.869233e-16)
    local = pores / (1 - share)
    kb, g = 1e9 * np.array(self_consistent(GRAIN.k, GRAIN.g, 0, 0, 0.001, cracks, pores))
    kb1 = 1e9 * self_consistent(GRAIN.k, GRAIN.g, 0, 0, 1, local)[0]
    kb2 = share / (1 / kb - (1 - share) / kb1)
    beta = 0.01 / local * (1 - (1 - local) * ks / kb1) / (1 - 0.99 * ks / kb2)
    gamma = ks / kf * (beta * pores + cracks) / (1 - porosity - kb / ks)
    a1, a2 = pores + beta * pores * ks / (gamma * kf), cracks + cracks * ks / (gamma * kf)
    m1, m2 = kf / ((beta / gamma + 1) * pores), kf / ((1 / gamma + 1) * cracks)
    length, area = np.log(1 + 12**-0.5), (0.17e-6 / aspect_ratio) ** 2 / cracks
    inertia, drag = (3 / 8 + 0.005 * length / local) * rho_f * area, (3 / 8 + length / 2) * resistance * 0.01 * area
    u = np.array([a1 * m1 - a2 * m2, -m1, m2])
    stiffness = [[kb + 4 / 3 * g + a1**2 * m1 + a2**2 * m2, -a1 * m1, -a2 * m2], [-a1 * m1, m1, 0], [-a2 * m2, 0, m2]]
    stiffness = stiffness - np.outer(u, u) / (m1 + m2 - omega**2 * inertia + 1j * omega * drag)
    n1, n2 = (((1 + 1 / x) * rho_f / 2 - 1j * resistance * x / omega) / y for x, y in ((local, pores), (0.01, cracks)))
    rho = (1 - porosity) * GRAIN.rho * 1e3 + porosity * rho_f
    mass = [[rho, -rho_f, -rho_f], [-rho_f, n1, 0], [-rho_f, 0, n2]]
    return max(np.linalg.eigvals(np.linalg.solve(mass, stiffness)), key=abs)


def test_the_kernel_finds_the_largest_eigenvalue_even_in_soft_and_permeable_rock():
    rng = np.random.default_rng(0)
    for _ in range(300):
        rock = ([OIL, BRINE, GAS][rng.integers(3)], rng.uniform(0.01, 0.4), rng.uniform(1e-5, 1e-3))
        aspect_ratio, frequency, permeability = 10 ** rng.uniform([-5, 1, -2], [-1, 7, 3.5])
        square = largest_eigenvalue(*rock, aspect_ratio, frequency, permeability)
        wave = BiotRayleigh(permeability=permeability).wave(GRAIN, *rock, aspect_ratio, frequency)
        if square.real < 0:
            assert np.isnan(wave.elastic.vp)
            continue
        assert wave.elastic.vp == pytest.approx(1 / (square**-0.5).real, rel=1e-8)
        assert wave.inverse_q == pytest.approx(square.imag / square.real, rel=1e-5, abs=1e-10)
