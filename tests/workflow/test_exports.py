"""The demo's exports, read by plain segyio and lasio, against its inputs and its stored results."""

import lasio
import numpy as np
import pandas as pd
import pytest
import segyio
import xarray as xr
import yaml

from tests.workflow.runs import porescope


@pytest.fixture
def results(demo):
    return demo / "results/demo"


def test_segy_has_the_inputs_geometry_and_the_volumes_values(demo, results):
    stack = demo / yaml.safe_load((demo / "study.yaml").read_text())["seismic"]["stacks"][0]["file"]
    stored = xr.open_zarr(results / "volumes/petrophysics.zarr")["porosity"]
    with segyio.open(stack) as given, segyio.open(results / "export/porosity.sgy") as exported:
        np.testing.assert_array_equal(segyio.tools.cube(exported), stored.fillna(-999.25))
        np.testing.assert_array_equal(exported.samples, stored["time"])
        assert set(exported.samples) <= set(given.samples)
        for byte in (189, 193, 181, 185, 71):
            np.testing.assert_array_equal(exported.attributes(byte)[:], given.attributes(byte)[:])


def test_every_well_and_the_scoreboard_read_back(results):
    tables = list((results / "wells").iterdir())
    assert len(tables) == 4
    for path in tables:
        well, las = pd.read_parquet(path), lasio.read(results / f"export/{path.stem}.las")
        for mnemonic, column in {"DEPT": "depth", "RHOB": "rho", "POROSITY_CRACK": "porosity_crack"}.items():
            np.testing.assert_allclose(las[mnemonic], well[column], rtol=1e-7)
    board = pd.read_parquet(results / "scoreboard.parquet")
    np.testing.assert_allclose(pd.read_csv(results / "export/scoreboard.csv")["rmse"], board["rmse"])


def test_the_porosity_map_is_the_mean_between_the_horizons(demo, results):
    horizons = xr.open_zarr(results / "work/horizons.zarr")

    def mean(store):
        porosity = xr.open_zarr(store)["porosity"]
        return porosity.where((horizons["horizon_0"] <= porosity.time) & (porosity.time < horizons["horizon_1"])).mean(
            "time"
        )

    mapped = xr.open_zarr(results / "maps/maps.zarr")["top_to_middle.porosity"]
    assert xr.corr(mapped, mean(results / "volumes/petrophysics.zarr")) > 0.98  # that mean has whole, equal samples
    print("correlation with the truth:", float(xr.corr(mapped, mean(next(demo.rglob("truth.zarr"))))))
    assert (results / "export/maps/top_to_middle.porosity.zmap").exists()


def test_a_run_equals_itself(results):
    assert porescope("compare", results, results).stdout.count("are identical") == 3
