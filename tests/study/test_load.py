import subprocess
import sys

import pytest

from porescope.errors import PorescopeError
from porescope.study.load import load_study

PLAIN = "name: Åsgard\ncutoffs:\n  porosity: 0.08\n"


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "study.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_study(tmp_path / "study.yaml")

    return load


@pytest.mark.parametrize("name", ["0012", "1E5", "15_9", "NO", "1.50", "2024-01-02", "12:30", "12", "nan"])
def test_names_stay_text(load, name):
    assert load(f"name: {name}").name == name


@pytest.mark.parametrize("number", ["8e-2", "0.080", ".08"])
def test_numbers_in_any_notation(load, number):
    assert load(f"name: a\ncutoffs: {{porosity: {number}}}").cutoffs.porosity == 0.08


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ends_change_nothing(load, encoding, line_end, caplog):
    assert load(f"\n\n{PLAIN}".replace("\n", line_end).encode(encoding)) == load(PLAIN)
    assert ("is not UTF-8" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "name: a\ncutoffs:\n  porosty: 0.1",
            "line 3, cutoffs.porosty: Unknown key 'porosty'. Did you mean 'porosity'",
        ),
        ("NAME: a", "Did you mean 'name'"),
        ("name: a\ncutoffs:\n  porosity: 0,1", "decimal point"),
        ("name: a\ncutoffs: {porosity: 0,1}", "decimal point"),
        ("name: a\ncutoffs: {porosity: 8}", "line 2, cutoffs.porosity: The value should be less than 1, but it is 8"),
        ("name: a\ncutoffs: {porosity: nan}", "finite"),
        ("name: a\nname: b", "line 2: The key 'name' is given twice"),
        ("name: a\ncutoffs:\n\tsw: 1", "line 3: This is not valid YAML"),
        ("My field\nname: a", "line 2: This is not valid YAML"),
        ("name: {a}", "line 1, name"),
        ("# nothing", "has none"),
        ("name: a\x00\x01", "text"),
        ("cutoffs: {sw: 3}", "2 problems"),
    ],
)
def test_a_mistake_is_named_with_its_place(load, text, expected):
    with pytest.raises(PorescopeError) as raised:
        load(text)
    assert expected in str(raised.value)
    assert "study.yaml" in str(raised.value)


def test_aliases_and_merges_work(load):
    study = load("name: a\nminerals:\n  one: &m {k: 70, g: 30, rho: 2.7}\n  two: {<<: *m, g: 20}")
    assert (study.minerals["two"].k, study.minerals["two"].g) == (70, 20)


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ALIASES, "aliases expanded"),
        ("name: &a [*a]", "nested"),
        ("name: " + "[" * 100_000, "nested"),
        ("#" * 3_000_000, "bytes at most"),
    ],
    ids=["aliases", "cycle", "nesting", "size"],
)
def test_limits_are_refused_under_a_cap_on_memory_and_time(tmp_path, text, expected):
    (tmp_path / "study.yaml").write_text(text)
    capped = (
        "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**30, 2**30)); r.setrlimit(r.RLIMIT_CPU, (20, 20));"
        "from porescope.cli import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", capped, "run", tmp_path / "study.yaml"], capture_output=True, text=True
    )
    assert done.returncode == 1
    assert expected in done.stderr
    assert "Traceback" not in done.stderr
