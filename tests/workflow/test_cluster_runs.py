"""The demo on real clusters gives the volumes that it gives on threads."""

import os
import shutil
import signal

import pytest
import xarray as xr
import yaml
from distributed import Client, WorkerPlugin

from porescope.pipeline.costs import COSTS
from porescope.stages.cluster import local_cluster
from tests.workflow import slurm
from tests.workflow.runs import porescope, run_study

pytestmark = pytest.mark.xdist_group("slurm")


def copy_of(demo, folder, **settings):
    """The demo's files and study, without its results. The settings that are added change no result."""
    shutil.copytree(demo, folder, ignore=shutil.ignore_patterns("results", ".snakemake"))
    with (folder / "study.yaml").open("a") as study:
        study.write("\n" + (yaml.safe_dump(settings) if settings else ""))
    return folder / "study.yaml"


def volumes(folder):
    return sorted(path.relative_to(folder) for path in folder.glob("results/demo/volumes/*.zarr"))


def assert_same_volumes(demo, folder, stores):
    assert stores
    for store in stores:
        xr.testing.assert_equal(xr.open_zarr(folder / store, chunks=None), xr.open_zarr(demo / store, chunks=None))


@pytest.fixture
def cluster(monkeypatch):
    if not slurm.is_installed():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
            "needs slurmctld, slurmd, slurm-client and munge"
        )
    with slurm.one_node_slurm() as folder:
        monkeypatch.setenv("PATH", str(folder / "bin"), prepend=os.pathsep)
        yield folder


def test_a_killed_worker_changes_nothing(demo, tmp_path):
    class DieOnce(WorkerPlugin):
        """Kills the first worker that starts a block of the petrophysical inversion."""

        def transition(self, key, start, finish, **_):
            if finish == "executing" and key.startswith("_apply") and list(volumes_folder.glob(".petrophysics*")):
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    marker, volumes_folder = tmp_path / "died", tmp_path / "demo/results/demo/volumes"
    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        client.register_plugin(DieOnce())
        run_study(copy_of(demo, tmp_path / "demo", dask={"address": cluster.scheduler_address}), *volumes(demo))
    assert marker.exists()
    assert_same_volumes(demo, tmp_path / "demo", volumes(demo))


def test_the_demo_runs_through_slurm_with_the_profile(demo, tmp_path, cluster):
    study = copy_of(demo, tmp_path / "demo")
    small_node = ["--max-threads", "2", "--retries", "0", "--latency-wait", "5"]
    output = porescope("run", study, "--profile", "slurm", "--slurm-status-command", "squeue", *small_node).stdout

    assert volumes(study.parent) == volumes(demo)
    assert_same_volumes(demo, study.parent, volumes(demo))
    assert (study.parent / "results/demo/report.html").is_file()
    jobs = slurm.finished_jobs(cluster)
    submitted = {path.name.removeprefix("rule_") for path in (study.parent / ".snakemake/slurm_logs").iterdir()}
    assert submitted <= set(COSTS)
    assert len(jobs) == output.count("has been submitted") >= len(volumes(demo)) + 3
    assert all(job["JobState"] == "COMPLETED" and int(job["TimeLimit"]) >= 10 and "mem=" in job["Tres"] for job in jobs)


def test_a_stage_runs_on_workers_that_dask_submits(demo, tmp_path, cluster):
    folder, store = tmp_path / "demo", "results/demo/volumes/attenuation.zarr"
    study = copy_of(demo, folder)
    run_study(study, "results/demo/work/seismic/stack_0.zarr")
    with study.open("a") as file:
        file.write("dask: {mode: slurm, patience: 120, slurm: {jobs: 1, cores: 2, host: 127.0.0.1}}\n")
    run_study(study, store)

    assert_same_volumes(demo, folder, [store])
    assert [job["Name"] for job in slurm.finished_jobs(cluster)] == ["porescope-worker"]
