import numpy as np
import pytest

from porescope.physics import MINERALS, hashin_shtrikman
from porescope.study.demo import Demo
from porescope.synthetic.boreholes import BIT_SIZE, drill
from porescope.synthetic.earth import Earth
from porescope.synthetic.geology import GAS_WATER_CONTACT, LENGTH, WIDTH
from porescope.synthetic.layout import SITES
from porescope.synthetic.survey import Survey, field_geology, survey_grid

SMALL = Demo(size=(11, 11, 150))


@pytest.fixture(scope="module")
def survey():
    return Survey(SMALL)


@pytest.fixture(scope="module")
def earth(survey):
    across, along = np.random.default_rng(0).uniform(size=(2, 150))
    return Earth.at(survey.geology, SMALL.matrix, across * WIDTH, along * LENGTH)


def test_a_finer_survey_samples_the_same_field(survey):
    coarse, fine = survey.line(4), Survey(Demo(size=(21, 31, 150))).line(8)
    for name, values in coarse.truth.items():
        np.testing.assert_allclose(fine.truth[name][::3], values, rtol=1e-4, atol=1e-7, err_msg=name)


def test_inlines_do_not_depend_on_their_order_and_seeds_differ(survey):
    survey.line(7)
    np.testing.assert_array_equal(survey.line(3).volumes["far"], Survey(SMALL).line(3).volumes["far"])
    other = Survey(SMALL.model_copy(update={"seed": 1})).line(3).volumes["far"]
    assert abs(np.corrcoef(other.ravel(), survey.line(3).volumes["far"].ravel())[0, 1]) < 0.4


@pytest.mark.parametrize("samples", [100, 150, 250, 600])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_even_the_stiffest_rock_fills_every_trace(seed, samples):
    stiff = {"k": 110, "g": 50}
    settings = Demo(seed=seed, size=(6, 6, samples), matrix={"calcite": stiff, "dolomite": stiff})
    crest_and_corner = np.array([0.5, 0.0])
    time = Earth.at(field_geology(settings), settings.matrix, WIDTH * crest_and_corner, LENGTH * crest_and_corner).time
    vertical = survey_grid(settings.size).vertical
    assert time[:, 0].max() < vertical.first - vertical.step
    assert time[:, -1].min() > vertical.last + vertical.step


def test_the_rock_is_physical(earth):
    beds, dolomite = earth.beds, SMALL.matrix.dolomite
    _, (k, g) = hashin_shtrikman((1 - beds.porosity, beds.porosity), (dolomite.k, 2.25), (dolomite.g, 0.0))
    assert np.all((earth.elastic.k < k) & (earth.elastic.g < g) & (earth.elastic.g > 0))
    assert np.all((beds.clay + beds.dolomite <= 1) & (beds.sw > 0) & (beds.sw <= 1))
    assert np.all(earth.elastic.rho < MINERALS["dolomite"].rho)


def test_gas_lies_only_in_the_reservoir_above_the_contact(survey, earth):
    gas = earth.beds.sw < 1
    assert (earth.beds.sw < 0.2).any()
    assert earth.beds.top[gas].max() < GAS_WATER_CONTACT
    assert not gas[:, : survey.geology.first_bed["Limestone"]].any()


def test_the_truth_has_vugs_and_cracks_that_sum_to_the_porosity(survey):
    truth = survey.line(5).truth
    parts = truth["porosity_stiff"] + truth["porosity_reference"] + truth["porosity_crack"]
    np.testing.assert_allclose(parts, truth["porosity"], rtol=1e-5)
    assert (truth["porosity_stiff"] / truth["porosity"]).max() > 0.4
    assert truth["crack_density"].max() > 20 * np.median(truth["crack_density"])


def test_logs_follow_the_truth_through_the_checkshots(survey):
    site = SITES[0]
    well, truth = drill(site, survey.geology, SMALL), survey.line(round(10 * site.across)).truth
    time = np.interp(well.depth, *well.checkshots, right=np.nan)
    good = np.isfinite(time) & (well.curves["CALI"][0] < BIT_SIZE + 0.5)
    assert 0.9 < good.mean() < 0.99
    for mnemonic, name in (("PHIT", "porosity"), ("RHOB", "rho"), ("SW", "sw")):
        expected = np.interp(time[good], survey.grid.vertical.values, truth[name][round(10 * site.along)])
        logged = well.curves[mnemonic][0][good]
        assert np.corrcoef(logged, expected)[0, 1] > 0.85
        assert logged.mean() == pytest.approx(expected.mean(), abs=0.005)


def test_the_noise_is_the_share_of_the_signal_that_was_asked_for(survey):
    clean = Survey(SMALL.model_copy(update={"noise": 0}))
    signal, noisy = (np.array([field.line(row).volumes["near"] for row in (2, 5, 8)]) for field in (clean, survey))
    assert (noisy - signal).std() / signal.std() == pytest.approx(SMALL.noise, rel=0.15)


def test_elastic_volumes_are_near_the_truth_but_not_it():
    line = Survey(SMALL.model_copy(update={"route": "elastic"})).line(5)
    for name in ("vp", "vs", "rho"):
        assert 0.01 < np.std(line.volumes[name] / line.truth[name]) < 0.07
