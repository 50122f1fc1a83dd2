"""The wells' samples as a method for volumes would see them, which is without their own logs."""

import pandas as pd

from porescope.io.products import read_table
from porescope.stages.job import Job


def read_seismic_wells(job: Job) -> pd.DataFrame:
    """The job's input ``seismic_wells``, with each well's ``group`` from its input ``wells``."""
    rows, wells = read_table(job.input("seismic_wells")), read_table(job.input("wells"))
    return rows.assign(group=rows["well"].map(wells.groupby("well")["group"].first()))


def as_in_volumes(rows: pd.DataFrame) -> pd.DataFrame:
    """Velocities and density from the seismic, and Sw and minerals from the other wells. Porosity stays the log's."""
    seismic = {name: rows[f"seismic_{name}"] for name in ("vp", "vs", "rho")}
    interpolated = {name: rows[f"interpolated_{name}"] for name in ("sw", *rows.filter(regex="^fraction_"))}
    return rows.assign(**seismic, **interpolated)
