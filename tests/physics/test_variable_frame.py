import numpy as np
import pytest
from scipy.integrate import quad

from porescope.errors import PorescopeError
from porescope.physics.frames import keys_xu
from porescope.physics.variable_frame import mix_frames, variable_dry_frame

QUARTZ = (37.0, 44.0)


def test_matches_the_reference_values(reference):
    for row in reference["vdem"]:
        ends = (variable_dry_frame(*QUARTZ, shape, row["d"], row["porosity"]) for shape in ("needle", "penny"))
        assert mix_frames(*ends, row["crack_share"]) == pytest.approx((row["k_dry"], row["g_dry"]), rel=1e-6)


@pytest.mark.parametrize(
    ("shape", "aspect_ratio", "tolerance"), [("sphere", 1.0, 1e-12), ("needle", 1e4, 1e-6), ("penny", 1e-3, 3e-3)]
)
def test_without_drift_each_shape_is_the_keys_xu_frame_of_its_spheroid(shape, aspect_ratio, tolerance):
    porosity = min(aspect_ratio, 0.2)
    found = variable_dry_frame(76.8, 32.0, shape, 0.0, porosity, aspect_ratio)
    assert found == pytest.approx(keys_xu(76.8, 32.0, aspect_ratio, porosity), rel=tolerance)


def test_spheres_solve_the_differential_equations_with_the_published_coefficients():
    (k, g), drift, porosity = QUARTZ, 5.0, 0.25
    factors = (
        lambda y: 1 + 3 * k / (4 * g) * (1 + drift * y),
        lambda y: 1 + (6 * k + 12 * g) / (9 * k + 8 * g) - 60 * k * g * drift * y / (9 * k + 8 * g) ** 2,
    )
    losses = [quad(lambda y, factor=factor: factor(y) / (1 - y), 0, porosity)[0] for factor in factors]
    assert variable_dry_frame(k, g, "sphere", drift, porosity) == pytest.approx(QUARTZ * np.exp(-np.array(losses)))


def test_a_shuffled_batch_equals_single_calls():
    columns = np.random.default_rng(0).uniform([20, 10, -5, 0, 0.01], [90, 45, 20, 0.3, 1], (20, 5))
    columns[0, 4] = 1.0
    batch = variable_dry_frame(*columns.T[:2], "penny", *columns.T[2:])
    singles = [variable_dry_frame(*row[:2], "penny", *row[2:]) for row in columns]
    np.testing.assert_allclose(np.transpose(batch), singles)


def test_refuses_a_flat_penny():
    with pytest.raises(PorescopeError, match="aspect ratio"):
        variable_dry_frame(*QUARTZ, "penny", 0.0, 0.1, 0.0)
