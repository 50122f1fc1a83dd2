import numpy as np
import xarray as xr

from porescope.io.segy.writer import write_segy
from tests.stages.small_field import DEPTH_GRID, EARTH, GRID
from tests.workflow.runs import run_study, write_study

VP, VS, RHO = np.exp(EARTH)


def test_impedances_in_depth_give_elastic_volumes(tmp_path):
    for name, values in (("ip", VP * RHO), ("is", VS * RHO)):
        write_segy(tmp_path / f"{name}.sgy", DEPTH_GRID, values, name)
    seismic = {"elastic": {"ip": "ip.sgy", "is": "is.sgy"}, "domain": "depth"}
    run_study(write_study(tmp_path, {"name": "alone", "seismic": seismic}))
    elastic = xr.open_zarr(tmp_path / "results/alone/volumes/elastic.zarr")
    np.testing.assert_array_equal(elastic.depth, DEPTH_GRID.vertical.values)
    np.testing.assert_allclose([elastic.vp * elastic.rho, elastic.vp / elastic.vs], [VP * RHO, VP / VS], rtol=1e-3)
    report = (tmp_path / "results/alone/report.html").read_text(encoding="utf-8")
    assert "Density follows from Gardner" in report
    assert "a well that is not blind, with a position" in report


def test_stacks_are_not_inverted(tmp_path):
    write_segy(tmp_path / "near.sgy", GRID, np.diff(EARTH[0], prepend=EARTH[0, ..., :1]), "near")
    study = {"name": "alone", "seismic": {"stacks": [{"file": "near.sgy", "angle": 8}]}}
    planned = run_study(write_study(tmp_path, study), "--dry-run").stdout
    assert "load_volume" in planned
    assert "invert_avo" not in planned
