"""Maps as XYZ points and as ZMAP+ grids. A survey without coordinates gives line numbers in their place."""

from dataclasses import dataclass
from os import PathLike

import numpy as np
import pyarrow as pa
from pyarrow import csv

from porescope.arrays import Floats, Integers
from porescope.io.atomic import replacing
from porescope.io.grid import Grid

ZMAP_NULL = 1e30
NODES_PER_LINE = 5


def _one_line(text: str) -> str:
    return " ".join(text.split())


def write_xyz(path: str | PathLike[str], grid: Grid, values: Floats, title: str) -> None:
    """A line ``x y value``, or ``inline crossline value``, for each bin that has a value, under two ``#`` lines."""
    placed = grid.x is not None and grid.y is not None
    first, second = (grid.x, grid.y) if grid.x is not None and grid.y is not None else grid.lines
    known = np.isfinite(values)
    points = pa.table([first[known].round(2), second[known].round(2), values[known]], ["first", "second", "value"])
    with replacing(path) as partial, partial.open("wb") as file:
        file.write(f"# {_one_line(title)}\n# {'x y' if placed else 'inline crossline'} value\n".encode())
        csv.write_csv(points, file, csv.WriteOptions(include_header=False, delimiter=" "))


@dataclass(frozen=True)
class NorthUpGrid:
    """The unrotated grid that ZMAP needs. ``bins``, (eastings, northings), is each node's flat bin index, or -1."""

    east: Floats
    north: Floats
    """From the northernmost down, as ZMAP lists them."""
    bins: Integers
    placed: bool

    @classmethod
    def covering(cls, grid: Grid) -> "NorthUpGrid":
        """Nodes on the bins themselves if the survey runs along the compass; else each takes its nearest bin."""
        if grid.x is None or grid.y is None or grid.spacing is None:
            bins = np.arange(grid.inline.size * grid.crossline.size).reshape(grid.shape[:2])
            return cls(grid.crossline.values, grid.inline.values[::-1], bins[::-1].T, False)
        axes = []
        for coordinate in (grid.x, grid.y):
            changes = np.abs([(coordinate[-1] - coordinate[0]).mean(), (coordinate[:, -1] - coordinate[:, 0]).mean()])
            low, high = coordinate.min(), coordinate.max()
            aligned = changes.min() < min(grid.spacing) / 10
            nodes = grid.shape[int(changes.argmax())] if aligned else round((high - low) / min(grid.spacing)) + 1
            axes.append(np.linspace(low, high, max(nodes, 2)))
        east, north = axes[0], axes[1][::-1]
        bins = np.empty((east.size, north.size), np.int32)
        for column, easting in zip(bins, east, strict=True):
            inline, crossline = grid.to_lines(easting, north)
            nearest = grid.inline.nearest(inline) * grid.crossline.size + grid.crossline.nearest(crossline)
            column[:] = np.where(grid.contains(inline, crossline), nearest, -1)
        return cls(east, north, bins, True)


def write_zmap(path: str | PathLike[str], nodes: NorthUpGrid, values: Floats, title: str) -> None:
    """A ZMAP+ grid: columns from west to east, each from north to south."""
    limits = ", ".join(f"{limit:.3f}" for limit in (nodes.east[0], nodes.east[-1], nodes.north[-1], nodes.north[0]))
    header = [
        f"! {_one_line(title)}",
        *([] if nodes.placed else ["! The survey has no coordinates: X is the crossline and Y the inline"]),
        f"@PORESCOPE HEADER, GRID, {NODES_PER_LINE}",
        f"15, {ZMAP_NULL:.7E}, , 7, 1",
        f"{nodes.north.size}, {nodes.east.size}, {limits}",
        "0.0, 0.0, 0.0",
        "@",
    ]
    whole, rest = divmod(nodes.north.size, NODES_PER_LINE)
    layout = ("%15.7E" * NODES_PER_LINE + "\n") * whole + ("%15.7E" * rest + "\n" if rest else "")
    filled = np.r_[np.where(np.isfinite(values), values.astype(float), ZMAP_NULL).ravel(), ZMAP_NULL]
    with replacing(path) as partial, partial.open("w", encoding="utf-8") as file:
        file.write("\n".join(header) + "\n")
        file.writelines(layout % tuple(filled[column].tolist()) for column in nodes.bins)
