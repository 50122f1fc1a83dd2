"""What the rule files share: the study, where its results go, and which products exist so far."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from porescope.errors import PorescopeError, raise_any
from porescope.io.names import slug, slugs
from porescope.pipeline.fingerprints import FileFingerprints, code_fingerprint
from porescope.study.base import input_files
from porescope.study.document import read_document
from porescope.study.execution import ExecutionKeys
from porescope.study.model import Study


@dataclass
class Plan:
    """Each rule file reads the products that earlier ones set here, and sets its own.

    A product that the study does not allow stays an empty list, which a rule takes as no input.
    """

    study: Study
    file: Path
    """The study file, as an absolute path."""
    generated: list[str] = field(default_factory=list)
    """Inputs that a rule makes, as the study names them."""
    skipped: dict[str, str] = field(default_factory=dict)
    """What each stage that does not run would need."""

    logs: list[str] = field(default_factory=list)
    time_depths: dict[str, str] = field(default_factory=dict)
    """By the well's name, for wells with checkshots."""
    stacks: list[tuple[str, float]] = field(default_factory=list)
    elastic_inputs: dict[str, str] = field(default_factory=dict)
    amplitude: str | list[str] = field(default_factory=list)
    wells: str | list[str] = field(default_factory=list)
    calibration: str | list[str] = field(default_factory=list)
    pore_search: str | list[str] = field(default_factory=list)
    shear: str | list[str] = field(default_factory=list)
    horizons: str | list[str] = field(default_factory=list)
    elastic: str | list[str] = field(default_factory=list)
    seismic_wells: str | list[str] = field(default_factory=list)
    interpolation: str | list[str] = field(default_factory=list)
    prior: str | list[str] = field(default_factory=list)
    petrophysics: str | list[str] = field(default_factory=list)
    scoreboard: str | list[str] = field(default_factory=list)
    volumes: list[str] = field(default_factory=list)
    """The stores in ``volumes/``."""
    well_columns: list[str] = field(default_factory=list)
    """Tables whose columns join the published wells."""
    well_tables: list[str] = field(default_factory=list)
    """The published wells, in the study's order."""
    predictions: list[str] = field(default_factory=list)
    """Tables of held-out predictions, for the scoreboard."""

    @property
    def folder(self) -> Path:
        """The study file's folder, from the working directory."""
        return Path(os.path.relpath(self.file.parent))

    @property
    def results(self) -> Path:
        return self.folder / "results" / slug(self.study.name)

    @cached_property
    def slugs(self) -> dict[str, str]:
        """The file name of each well."""
        return slugs(well.name for well in self.study.wells)

    @cached_property
    def fingerprints(self) -> FileFingerprints:
        return FileFingerprints(self.results / "work" / ".fingerprints")

    def result(self, name: str) -> str:
        return str(self.results / name)

    def work(self, name: str) -> str:
        """A product that passes between stages and is not part of the public results."""
        return self.result(f"work/{name}")

    def log(self, name: str) -> str:
        return self.result(f"logs/{name}.log")

    def skip(self, stage: str, needs: str) -> None:
        self.skipped[stage] = needs

    def made(self, *settings: Any) -> list[str]:
        """Those files in the settings that a rule makes, to be listed as inputs.

        The user's own files are never Snakemake inputs: their names may hold braces, and their dates mislead.
        """
        return [str(self.folder / path) for _, path in input_files(settings) if path in self.generated]

    def job(self, stage: str, **settings: Any) -> dict[str, Any]:
        """A rule's ``job`` parameter: plain values that change exactly when its settings, code or files do."""
        own = [path for _, path in input_files(settings) if path not in self.generated]
        return {
            "stage": stage,
            "folder": str(self.folder),
            "settings": TypeAdapter(dict[str, Any]).dump_python(settings, mode="json", by_alias=True),
            "code": code_fingerprint(stage),
            "files": {str(path): self.fingerprints.of(self.folder / path) for path in own},
        }

    def volume_job(self, stage: str, **settings: Any) -> dict[str, Any]:
        """The same, for a rule that writes to ``volumes/`` and so also depends on what is stored there."""
        return self.job(stage, storage=self.study.storage, **settings)

    @property
    def execution(self) -> dict[str, Any]:
        return self.study.model_dump(mode="json", by_alias=True, include=set(ExecutionKeys.model_fields))

    def _readable(self, path: str) -> bool:
        return os.path.isfile(self.folder / path) and os.access(self.folder / path, os.R_OK)  # noqa: PTH113

    def check_files(self) -> None:
        """Refuse a study that names files which are absent, or which lie where results are written."""
        problems = []
        for key, path in input_files(self.study):
            if path in self.generated:
                continue
            if not self._readable(path):
                cause = f"There is no readable file '{path}'."
                remedy = f"Correct the path, which is relative to {self.file.parent}."
            elif (self.folder / path).resolve().is_relative_to(self.results.resolve()):
                cause = f"'{path}' lies in this study's results, which a run overwrites."
                remedy = "Copy it elsewhere, or give the study another name."
            else:
                continue
            document = read_document(self.file)
            place = document.place(key if key in document.lines else key[:-1])  # a bare path has no `file` key
            problems.append(PorescopeError(cause, remedy, self.file, place))
        raise_any(problems)

    def products(self, workflow: Any) -> list[str]:
        """Everything that the rules defined so far put in the results."""
        rules = [rule for rule in workflow.rules if not rule.has_wildcards()]
        paths = [str(path) for rule in rules for path in (*rule.input, *rule.output) if not callable(path._file)]
        return [path for path in dict.fromkeys(paths) if Path(path).is_relative_to(self.results)]
