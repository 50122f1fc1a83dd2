"""Porosity and microcracks from impedance, Vp/Vs and 1/Q, each sample on the template of its own fluid."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from porescope.inversion.template_calibration import TemplateCalibration
from porescope.inversion.template_inversion import (
    PARAMETERS,
    Attributes,
    TemplateFlag,
    TemplateInverter,
    invert_by_choice,
)
from porescope.inversion.templates import Template
from porescope.io.products import read_record, read_table
from porescope.io.volumes import Variable, open_volume
from porescope.notes import Note
from porescope.stages.job import Job
from porescope.stages.runner import VALID, Block, Flag, map_volume

SUBJECT = "template inversion"
ESTIMATES = {
    "porosity_template": ("fraction", "Total porosity from the template"),
    "microcrack_porosity": ("fraction", "Microcrack porosity"),
    "microcrack_aspect_ratio": ("1", "Microcrack aspect ratio, given the aperture, permeability and fluid"),
    "relaxation_frequency": ("Hz", "Frequency at which local flow attenuates most"),
}
SUFFIXES = {"": "", "_p10": ", low", "_p90": ", high"}
VARIABLES = {
    **{
        name + suffix: Variable(units, description + label, optional=bool(suffix))
        for name, (units, description) in ESTIMATES.items()
        for suffix, label in SUFFIXES.items()
    },
    "misfit": Variable("1", "Distance to the template, in errors", optional=True),
    "flags": Variable("1", ", ".join(f"{flag.value} {flag.name}".lower() for flag in TemplateFlag), optional=True),
}
FLAGS = {
    "OUTSIDE": Flag(SUBJECT, "lie outside the template, and have no values."),
    "UNRESOLVED": Flag(SUBJECT, "have no aspect ratio or relaxation frequency: 1/Q is missing or under its error."),
    "AT_EDGE": Flag(SUBJECT, "fit best at the template's edge, so the truth may lie beyond it."),
}
CONDITIONAL = Note(
    "assumption",
    SUBJECT,
    "The data fix a relaxation frequency. The aspect ratio holds only for the aperture, permeability and fluid used.",
)


def run(job: Job) -> None:
    elastic, attenuation = open_volume(job.input("elastic")), open_volume(job.input("attenuation"))
    inputs = {name: elastic[name] for name in ("vp", "vs", "rho")}
    inputs |= {name: attenuation[name] for name in ("inverse_q", "inverse_q_error")}
    notes = [CONDITIONAL]
    if path := job.optional("petrophysics"):
        inputs["sw"] = open_volume(path)["sw"]
    else:
        notes.append(Note("assumption", SUBJECT, "No volume gives Sw, so every sample is taken to hold brine."))

    errors, limit = (
        read_record(job.input("calibration"), TemplateCalibration).errors,
        job.setting("misfit_limit", float),
    )
    inverters = [
        TemplateInverter(Template.from_frame(read_table(job.input(fluid))), errors, limit)
        for fluid in (("brine", "hydrocarbon") if "sw" in inputs else ("brine",))
    ]
    for inverter in inverters:
        _ = inverter.table  # built once, before threads and workers share it
    function = partial(_invert, inverters, job.setting("brine_above", float))
    map_volume(job, function, inputs, job.output("cracks"), VARIABLES, flags=FLAGS, notes=notes, review=_review)


def _invert(inverters: list[TemplateInverter], brine_above: float, block: Block) -> dict[str, Any]:
    vp = block["vp"]
    with np.errstate(divide="ignore", invalid="ignore"):
        attributes = [vp * block["rho"], vp / block["vs"], block["inverse_q"], block["inverse_q_error"]]
    fit = invert_by_choice(inverters, block["sw"] <= brine_above if "sw" in block else 0, Attributes(*attributes))
    stored = {
        name + suffix: fit.values[parameter + suffix]
        for name, parameter in zip(ESTIMATES, PARAMETERS, strict=True)
        for suffix in SUFFIXES
    }
    raised = {name: fit.flags & np.uint8(TemplateFlag[name]) > 0 for name in FLAGS}
    return {**stored, "misfit": fit.misfit, "flags": np.where(np.isnan(fit.misfit), fit.misfit, fit.flags), **raised}


def _review(counts: Mapping[str, float]) -> Iterator[Note]:
    if counts.get("OUTSIDE", 0) > counts[VALID] / 2:
        text = (
            "The template misses most of the volume. Check the minerals and fluids, and the ranges under `templates`."
        )
        yield Note("warning", SUBJECT, text)
