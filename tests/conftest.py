import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and odd files, which the project may not carry."""
    folder = Path(os.environ.get("PORESCOPE_SHARED", ROOT.parent / "shared")).resolve()
    if not (folder / "data").is_dir():
        reason = f"no test data at {folder}: set PORESCOPE_SHARED"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def reference():
    """Rows of reference values by model, each row a dictionary by column."""
    tables = json.loads((ROOT / "tests/reference_values.json").read_text())
    return {name: [dict(zip(t["columns"], row, strict=True)) for row in t["rows"]] for name, t in tables.items()}
