"""Mistakes, kills and second runs leave nothing that passes for complete, and lose nothing."""

import hashlib
import os
import shutil
import signal
import subprocess
import time

import pandas as pd
import pytest
import xarray as xr
import yaml
from filelock import FileLock

from tests.workflow.runs import PORESCOPE, copy_study, run_study, write_study


def contents(folder, *patterns):
    files = (path for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    return {path: hashlib.sha1(path.read_bytes()).digest() for path in files}


@pytest.mark.parametrize(
    ("mistake", "expected"),
    [
        (lambda study: study["wells"][0].update(logs=["wells/absent.las"]), "wells[0].logs[0]: There is no readable"),
        (lambda study: study["wells"][0].update(blnd=True), "Did you mean 'blind'"),
        (lambda study: study["wells"][0].update(curves={"vp": "SONIC"}), "SONIC"),
        (lambda study: study["wells"][0].update(units={"DT": "km/s"}), "km/s"),
        (lambda study: study["seismic"].update(header={"inline": 13}), "bytes 13 and 193"),
    ],
    ids=["path", "key", "curve", "unit", "header byte"],
)
def test_a_mistake_gives_one_message_and_leaves_the_results(demo, tmp_path, mistake, expected):
    study = yaml.safe_load(copy_study(demo, tmp_path).read_text())
    before = contents(tmp_path, "results/demo/**/*.*[!s]", "results/demo/volumes/**/*")
    mistake(study)
    done = run_study(write_study(tmp_path, study), check=False)
    assert done.returncode == 1
    assert done.stdout.count("error: ") == 1
    assert expected in done.stdout
    assert "Traceback" not in done.stdout
    assert contents(tmp_path, "results/demo/**/*.*[!s]", "results/demo/volumes/**/*") == before


def test_a_second_run_of_a_study_is_turned_away(demo, tmp_path):
    study = copy_study(demo, tmp_path)
    with FileLock(tmp_path / "results/demo/.lock"):
        done = run_study(study, "--forceall", check=False)
    assert done.returncode == 1
    assert "Another run of this study is under way" in done.stdout


def kill_while_writing(study, patterns, targets):
    """Start a run, and kill all its processes once it writes one of the stores. Returns that store's pattern."""
    results, ignored = study.parent / "results/demo", subprocess.DEVNULL
    command = [*PORESCOPE, "run", study, "--cores", "1", *targets]
    left_behind = {path for pattern in patterns for path in results.glob(pattern)}
    with subprocess.Popen(command, stdout=ignored, stderr=ignored, start_new_session=True) as run:
        while run.poll() is None:
            for pattern in patterns:
                if set(results.glob(pattern)) - left_behind:
                    os.killpg(run.pid, signal.SIGKILL)
                    return pattern
            time.sleep(0.002)
    raise AssertionError(f"the run ended without writing {patterns}")


def test_a_run_killed_in_each_volume_stage_ends_with_the_same_values(demo, tmp_path):
    shutil.copytree(demo, tmp_path, ignore=shutil.ignore_patterns("volumes", "stack_0.zarr"), dirs_exist_ok=True)
    inputs = contents(tmp_path, "*.yaml", "wells/*", "seismic/*", "horizons/*", "lab/*")
    stores = [path.relative_to(demo) for path in demo.glob("results/demo/volumes/*.zarr")]
    assert len(stores) == 6
    waiting = {"work/seismic/.*.partial", *(f"volumes/.{store.name}.*.partial" for store in stores)}
    while waiting:
        waiting.remove(kill_while_writing(tmp_path / "study.yaml", waiting, stores))

    run_study(tmp_path / "study.yaml", *stores)

    for store in stores:
        xr.testing.assert_equal(xr.open_zarr(tmp_path / store, chunks=None), xr.open_zarr(demo / store, chunks=None))
    assert not list(tmp_path.rglob("*.partial"))
    assert contents(tmp_path, "**/*").items() >= inputs.items()


def test_odd_names_are_safe_and_a_removed_well_is_set_aside(demo, tmp_path):
    names, folder = ["15/9-19 A", "../{é} \"q\" 'x' $(id) <b>", "=1+1"], tmp_path / "a {b} 'é' $c"
    folder.mkdir()
    for number in range(3):
        shutil.copy(demo / f"wells/D-{number + 1}.las", folder / f"{{log}} '{number}' é.las")
    wells = [{"name": name, "logs": [f"{{log}} '{n}' é.las"], "interval": [3000, 3200]} for n, name in enumerate(names)]
    study = {"name": "../{my} field", "wells": wells, "zones": {"=Z/{1} <i>": [3000, 3100]}}
    run_study(write_study(folder, study))

    results = folder / "results/my_field"
    assert sorted(pd.read_parquet(path)["well"][0] for path in results.glob("wells/*")) == sorted(names)
    assert list(tmp_path.iterdir()) == [folder]
    assert "$(id) <b>" not in (results / "report.html").read_text()
    assert not pd.read_csv(results / "export/scoreboard.csv")["well"].str.startswith("=").any()

    run_study(write_study(folder, study | {"wells": wells[1:]}), "derive_logs")
    assert not (results / "wells/15_9-19_A.parquet").exists()
    assert (results / "superseded/wells/15_9-19_A.parquet").exists()
