"""Write every map as XYZ and ZMAP, and the sweet spots as CSV."""

from porescope.io.csv_writer import write_csv
from porescope.io.map_writer import NorthUpGrid, write_xyz, write_zmap
from porescope.io.products import read_table
from porescope.io.volumes import open_volume
from porescope.stages.job import Job


def run(job: Job) -> None:
    formats, folder = job.setting("formats", list[str]), job.output("folder")
    stores = [open_volume(path) for path in (job.input("maps"), *job.inputs("scores"))]
    grid = stores[0].grid
    is_line = 1 in grid.shape[:2]
    nodes = NorthUpGrid.covering(grid) if "zmap" in formats and not is_line else None

    folder.mkdir(parents=True, exist_ok=True)
    for name, layer in (item for store in stores for item in store.items()):
        values, title = layer.read(), f"{layer.variable.description} ({layer.variable.units})"
        if nodes is not None:
            write_zmap(folder / f"{name}.zmap", nodes, values, title)
        if "xyz" in formats or is_line:  # a 2-D line is no grid
            write_xyz(folder / f"{name}.xyz", grid, values, title)
    if spots := job.optional("spots"):
        write_csv(folder / "sweet_spots.csv", read_table(spots))
