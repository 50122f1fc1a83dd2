"""The wheel carries all that a run needs."""

import os
import subprocess
import sys

import pytest

from benchmarks.demo_accuracy import score
from tests.workflow.runs import ROOT
from tests.workflow.test_demo_accuracy import assert_beats_the_baselines


@pytest.mark.skipif(os.environ.get("CI") != "true", reason="installs from the package index: set CI=true")
def test_the_installed_wheel_makes_every_product_of_another_field(demo, tmp_path):
    def call(*command):
        clean = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
        done = subprocess.run(command, cwd=tmp_path, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-4000:]
        assert "could not be drawn" not in done.stderr

    uv = [sys.executable, "-m", "uv", "--quiet"]
    call(*uv, "build", "--wheel", "--out-dir", "dist", ROOT)
    call(*uv, "venv", "--python", sys.executable, "env")
    pins = ["--constraint", ROOT / "constraints.txt"]
    call(*uv, "pip", "install", "--python", "env", "--compile-bytecode", *pins, *tmp_path.glob("dist/*.whl"))
    call("env/bin/porescope", "demo", "d", "--size", "21", "21", "150", "--seed", "3", "--wavelet-phase", "90")
    call("env/bin/porescope", "run", "d/study.yaml")

    def products(folder):
        return {path.relative_to(folder) for pattern in ("*", "*/*") for path in folder.glob(f"results/demo/{pattern}")}

    assert products(tmp_path / "d") == products(demo)
    assert_beats_the_baselines(score(tmp_path / "d"))
