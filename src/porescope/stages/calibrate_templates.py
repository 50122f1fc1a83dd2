"""Set the templates' apertures from Q in the lab and beside the wells, and score their porosity on wells left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from porescope.inversion.folds import DEPTH_BLOCKS
from porescope.inversion.scoring import predictions_table
from porescope.inversion.template_calibration import (
    LEAST_INSIDE,
    Band,
    BandCalibration,
    TemplateCalibration,
    calibrate_band,
)
from porescope.inversion.template_inversion import AttributeErrors
from porescope.io.products import read_table, write_record, write_table
from porescope.io.volumes import open_volume
from porescope.notes import Note
from porescope.stages.job import Job
from porescope.stages.template_bands import read_bands, read_lab
from porescope.stages.wells import read_calibration, read_wells
from porescope.study.cracks import Templates

POINT = ["name", "fluid", "porosity", "impedance", "vp_vs", "inverse_q", "inverse_q_error", "known_aspect_ratio"]
LAB_Q_ERROR = 0.1
"""Of a tabulated 1/Q, which comes without one."""
LEAST_ERROR = 0.02
"""Of impedance and Vp/Vs: the template has one matrix for the whole field, and is no better than this."""


def run(job: Job) -> None:
    settings, lab = job.setting("templates", Templates), read_lab(job)
    bands, plugs = read_bands(job, lab), _lab_points(lab, settings)
    rows = _well_points(job, settings, lab) if job.optional("seismic_wells") else None
    fitted = plugs[:0] if rows is None else rows[(rows["fold"] == "") & (rows["role"] == "fit")]

    errors, rule = _errors(fitted, settings), (settings.misfit_limit, settings.calibrate)
    lab_errors = AttributeErrors(inverse_q=errors.inverse_q)
    ultrasonic, plugs = calibrate_band(bands["ultrasonic"], plugs, lab_errors, *rule)
    inherited = bands["seismic"] if settings.aspect_ratio else bands["seismic"].with_aperture(ultrasonic.aperture)
    seismic, fitted = calibrate_band(inherited, fitted[POINT], errors, *rule)
    band = bands["seismic"].with_aperture(seismic.aperture)
    predictions = [] if rows is None else list(_predictions(job, rows, band, settings))

    outcome = TemplateCalibration({"ultrasonic": ultrasonic, "seismic": seismic}, errors)
    notes = [note for name, found in outcome.bands.items() for note in _notes(name, found, settings)]
    write_record(job.output("outcome"), outcome, job.provenance(notes))
    points = pd.concat([plugs.assign(band="ultrasonic"), fitted.assign(band="seismic")])
    write_table(job.output("points"), points, job.provenance())
    for path in job.outputs("predictions"):
        write_table(path, pd.concat(predictions or [pd.DataFrame()]), job.provenance())


def _lab_points(lab: pd.DataFrame, settings: Templates) -> pd.DataFrame:
    if lab.empty:
        return pd.DataFrame(columns=POINT, dtype=float)
    rows = lab[lab["saturated"] & lab["inverse_q"].notna()]
    return rows.assign(
        name=rows["sample"],
        impedance=rows["vp"] * rows["rho"],
        vp_vs=rows["vp"] / rows["vs"],
        inverse_q_error=rows["inverse_q_error"].fillna(LAB_Q_ERROR * rows["inverse_q"]),
        known_aspect_ratio=rows["crack_aspect_ratio"].fillna(_typical_aspect_ratio(lab, settings)),
    )[POINT]


def _well_points(job: Job, settings: Templates, lab: pd.DataFrame) -> pd.DataFrame:
    """The seismic samples along the wells, in every fold, with their 1/Q."""
    rows = read_table(job.input("seismic_wells")).dropna(subset=["seismic_vp", "seismic_vs", "seismic_rho"])
    attenuation = open_volume(job.input("attenuation"))
    sample = attenuation.grid.vertical.nearest(rows["position"].to_numpy())
    for name in ("inverse_q", "inverse_q_error"):
        traces = attenuation[name].traces(rows["inline"].to_numpy(), rows["crossline"].to_numpy())
        rows[name] = traces[np.arange(len(rows)), sample]
    sw = rows["sw"].where(rows["role"] == "fit", rows["interpolated_sw"])  # a well left out lends no log
    known = np.sqrt(np.prod(settings.aspect_ratio)) if settings.aspect_ratio else _typical_aspect_ratio(lab, settings)
    return rows.assign(
        name=rows["well"],
        fluid=np.where(sw <= settings.brine_above, "hydrocarbon", "brine"),
        impedance=rows["seismic_vp"] * rows["seismic_rho"],
        vp_vs=rows["seismic_vp"] / rows["seismic_vs"],
        known_aspect_ratio=known,
    )


def _typical_aspect_ratio(lab: pd.DataFrame, settings: Templates) -> float:
    measured = lab["crack_aspect_ratio"].dropna() if len(lab) else []
    return float(np.median(measured)) if len(measured) else settings.frame_aspect_ratio


def _errors(rows: pd.DataFrame, settings: Templates) -> AttributeErrors:
    """As given; or else what the seismic misses the upscaled logs by; or else the defaults."""
    errors = {}
    if len(rows):
        for name, logged in (("impedance", rows["vp"] * rows["rho"]), ("vp_vs", rows["vp"] / rows["vs"])):
            if (misses := np.log(rows[name] / logged)).count() >= 10:
                errors[name] = max(float(np.sqrt((misses**2).mean())), LEAST_ERROR)
    return AttributeErrors(**errors | settings.errors.model_dump(exclude_none=True))


def _predictions(job: Job, rows: pd.DataFrame, band: Band, settings: Templates) -> Iterator[pd.DataFrame]:
    """Porosity depends on the matrix and the errors, which each fold fits afresh, but not on the aperture."""
    wells, matrix = read_wells(job), read_calibration(job).xu_white
    for fold, inside in rows.groupby("fold", sort=False):
        fit, test = (inside[inside["role"] == role] for role in ("fit", "test"))
        if test.empty:
            continue
        left_out = wells["group"].isin(wells["group"][wells["well"].isin(test["well"])])
        if (scheme := test["scheme"].iloc[0]) == DEPTH_BLOCKS:
            left_out &= wells["depth"].between(test["depth"].min(), test["depth"].max())
        mineral = (matrix.refit(wells[~left_out]) if fold else matrix).matrix()
        found = replace(band, mineral=mineral).locate(test, _errors(fit, settings), settings.misfit_limit)
        yield predictions_table(
            test,
            target="porosity_from_seismic",
            method="3-D template",
            scheme=scheme,
            truth=test["porosity"].to_numpy(),
            estimate=found["porosity"].to_numpy(float),
        ).dropna(subset="truth")


def _notes(name: str, found: BandCalibration, settings: Templates) -> Iterator[Note]:
    subject, microns = f"{name} template", f"{1e6 * found.aperture:.3g} µm"
    if found.inside < LEAST_INSIDE * found.points:
        text = f"It misses the data: only {found.inside} of {found.points} points lie inside. Check the minerals and "
        yield Note("warning", subject, text + "fluids, widen the ranges under `templates`, or distrust its results.")
    if found.spread:
        yield Note("info", subject, f"{found.used} of {found.points} points set the aperture to {microns}.")
    elif settings.calibrate:
        source = "assumed" if found.aperture == settings.aperture else "taken from the lab"
        yield Note(
            "assumption", subject, f"Too few points lie inside with a usable Q, so the aperture is {source}: {microns}."
        )
