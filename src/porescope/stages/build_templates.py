"""The 3-D templates of both frequencies and fluids, the 2-D templates, and dispersion curves."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from porescope.errors import PorescopeError
from porescope.inversion.template_calibration import Band, TemplateCalibration
from porescope.inversion.templates import build_template, pore_type_template
from porescope.io.products import read_record, write_table
from porescope.notes import Note
from porescope.physics.materials import Rock
from porescope.stages.job import Job
from porescope.stages.template_bands import read_bands, read_lab

FLAT_ASPECT_RATIOS = (0.01, 0.03, 0.1, 0.3, 0.8)
FLAT_SATURATIONS = (1.0, 0.9, 0.5, 0.0)


def run(job: Job) -> None:
    bands = read_bands(job, read_lab(job))
    if path := job.optional("apertures"):
        calibrated = read_record(path, TemplateCalibration).bands
        bands = {name: band.with_aperture(calibrated[name].aperture) for name, band in bands.items()}

    curves = []
    for (name, band), fluid in product(bands.items(), ("brine", "hydrocarbon")):
        try:
            template = build_template(band.model, band.mineral, getattr(band.fluids, fluid), band.frequency, band.grid)
        except PorescopeError as error:
            raise PorescopeError(error.cause, error.remedy, place=f"templates ({name}, {fluid})") from None
        text = f"With {fluid}, the frame collapses at {template.collapsed:,} of {template.impedance.size:,} nodes."
        notes = [Note("warning", f"{name} template", text)] if template.collapsed else []
        write_table(job.output(f"{name}_{fluid}"), template.to_frame(), job.provenance(notes))
        curves += [curve.assign(band=name, fluid=fluid) for curve in _dispersion(band, fluid, template.aspect_ratio)]

    write_table(job.output("dispersion"), pd.concat(curves), job.provenance())
    write_table(job.output("flat"), _flat(bands["seismic"]), job.provenance())


def _dispersion(band: Band, fluid: str, aspect_ratios: np.ndarray) -> Iterator[pd.DataFrame]:
    """Vp and 1/Q against frequency, as each parameter in turn moves about the template's middle."""
    steps = {
        "porosity": np.interp([0.1, 0.3, 0.6], [0, 1], band.grid.porosity),
        "crack_porosity": np.interp([0.1, 0.4, 0.8], [0, 1], band.grid.crack_porosity),
        "aspect_ratio": aspect_ratios[[0, len(aspect_ratios) // 2, -1]],
    }
    middle = {name: values[1] for name, values in steps.items()}
    frequency = band.frequency * np.geomspace(1e-4, 100 if band.frequency < 1e4 else 10, 91)
    for name, values in steps.items():
        for value in values:
            rock = middle | {name: value}
            wave = band.model.wave(band.mineral, getattr(band.fluids, fluid), frequency=frequency, **rock)
            columns = {"frequency": frequency, "vp": wave.elastic.vp, "inverse_q": wave.inverse_q}
            yield pd.DataFrame({"varied": name, **rock, **columns})


def _flat(band: Band) -> pd.DataFrame:
    """Vp, Vs and density by pore shape, Sw and porosity."""
    axes = {"aspect_ratio": FLAT_ASPECT_RATIOS, "sw": FLAT_SATURATIONS}
    axes["porosity"] = tuple(np.arange(0, band.grid.porosity[1] + 0.005, 0.01).round(2))
    nodes = pd.DataFrame(product(*axes.values()), columns=list(axes))
    rock = Rock(band.mineral, band.fluids, nodes["porosity"].to_numpy(), nodes["sw"].to_numpy())
    nodes = nodes.assign(**vars(pore_type_template(rock, nodes["aspect_ratio"].to_numpy())))
    return nodes[nodes["vs"] > 0.3 * band.mineral.elastic.vs]  # softer than this, the rock is a slurry
