"""Join what every stage found at the wells into one table for each well."""

from porescope.io.products import read_table, write_table
from porescope.stages.job import Job


def run(job: Job) -> None:
    wells = read_table(job.input("wells"))
    for path in job.inputs("columns"):
        columns = read_table(path)
        if not (columns["well"].equals(wells["well"]) and columns["depth"].equals(wells["depth"])):
            raise RuntimeError(f"{path} does not have the rows of the wells' table")
        wells = wells.join(columns.drop(columns=wells.columns, errors="ignore"))
    provenance = job.provenance()
    for name, path in zip(job.setting("names", list[str]), job.outputs("tables"), strict=True):
        write_table(path, wells[wells["well"] == name], provenance)
