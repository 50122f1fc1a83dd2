"""A template's inverse, tabulated over the attributes: the best fit, and the spread that noise leaves.

The prior is uniform over the template's cells and the errors are Gaussian. Such a likelihood is a product of one factor
for each attribute, so its sums over all cells, at every point of a grid of attributes, are matrix products.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from porescope.arrays import Floats
from porescope.inversion.template_kernels import WIDTH, interpolate_table, refine

PERCENTILES = (0.1, 0.5, 0.9)

_CELLS = 24  # along each axis of the template
_POINTS = (32, 16, 32)  # along each attribute
_ERROR_LEVELS, _ERROR_RATIO = 6, 2.5  # of 1/Q, whose error differs from sample to sample
_MARGIN = 4  # errors beyond the template


@dataclass(frozen=True)
class PosteriorTable:
    """P10, P50, P90 and best fit of the node indices and the carried value, by attributes and by error of 1/Q."""

    table: Floats
    low: Floats
    high: Floats
    """The ends of the table's four axes."""
    least_error: float

    @classmethod
    def of(cls, nodes: Floats, errors: tuple[float, float, float]) -> "PosteriorTable":
        """From nodes [i, j, k, 4] and the attributes' errors. That of 1/Q is the least that any sample has."""
        cells, extents = _cells(nodes)
        levels = errors[2] * _ERROR_RATIO ** np.arange(_ERROR_LEVELS)
        margin = _MARGIN * np.array([errors[0], errors[1], levels[-1]])
        ends = np.stack([np.nanmin(nodes, axis=(0, 1, 2))[:3] - margin, np.nanmax(nodes, axis=(0, 1, 2))[:3] + margin])
        ends[:, 2] = np.arcsinh(ends[:, 2] / errors[2])  # close points near zero, where α changes fastest
        points = [np.linspace(*ends[:, axis], count) for axis, count in enumerate(_POINTS)]

        def factor(axis: int, at: Floats, error: float) -> Floats:
            """[cell, point]. A cell's own extent widens it, or precise data would fall between cells."""
            width = np.sqrt(error**2 + extents[axis, :, None] / 6)
            exponent = np.fmax(-0.5 * ((at - cells[3 + axis, :, None]) / width) ** 2, -20)
            return np.nan_to_num(np.exp(exponent) * error / width).astype(np.float32)

        first, second = factor(0, points[0], errors[0]), factor(1, points[1], errors[1])
        elastic = (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
        anelastic = np.stack([factor(2, errors[2] * np.sinh(points[2]), level) for level in levels], axis=-1)
        anelastic = anelastic.reshape(len(first), -1)
        table = np.empty((elastic.shape[1] * anelastic.shape[1], 4, 4), np.float32)
        for column, row in enumerate((0, 1, 2, 6)):
            table[:, :3, column] = _percentiles(cells[row], elastic, anelastic)

        mesh = np.meshgrid(points[0], points[1], errors[2] * np.sinh(points[2]), levels, indexing="ij")
        *data, level = np.array(mesh, np.float32).reshape(4, -1)
        weights = 1 / np.array(np.broadcast_arrays(errors[0], errors[1], level), np.float32)
        table[:, 3] = refine(nodes, np.array(data), weights, table[:, 1, :3].T.copy(), 20, 0.1)[:4].T
        low, high = np.column_stack([ends, np.log(levels[[0, -1]])]).astype(np.float32)
        return cls(table.reshape(*_POINTS, _ERROR_LEVELS, WIDTH), low, high, errors[2])

    def __call__(self, data: Floats, inverse_q_error: Floats) -> Floats:
        """[statistic, quantity, sample] for attributes [3, sample]."""
        points = np.stack([data[0], data[1], np.arcsinh(data[2] / self.least_error), np.log(inverse_q_error)])
        last = np.array(self.table.shape[:4], np.float32)[:, None] - 1
        positions = np.clip((points - self.low[:, None]) * (last / (self.high - self.low)[:, None]), 0, last)
        return interpolate_table(self.table, positions).T.reshape(4, 4, -1)


def _cells(nodes: Floats) -> tuple[Floats, Floats]:
    """At the centres of equal cells: [7, cell] of position and values, and [3, cell] of attributes' squared extents."""
    axes = [(np.arange(_CELLS) + 0.5) * (size - 1) / _CELLS for size in nodes.shape[:3]]
    centres = np.stack(np.meshgrid(*axes, indexing="ij"))
    values = np.stack([ndimage.map_coordinates(nodes[..., n], centres, order=1) for n in range(4)])
    extents = np.nansum(np.square(np.gradient(values[:3], axis=(1, 2, 3))), axis=0)
    return np.concatenate([centres, values]).reshape(7, -1), extents.reshape(3, -1)


def _percentiles(quantity: Floats, elastic: Floats, anelastic: Floats) -> Floats:
    """[point, percentile] of a quantity, from the posterior mass in equal groups of cells sorted by it."""
    groups = np.array_split(np.argsort(quantity, kind="stable")[: np.count_nonzero(np.isfinite(quantity))], _CELLS)
    mass = np.zeros((_CELLS + 1, elastic.shape[1] * anelastic.shape[1]), np.float32)
    for n, group in enumerate(groups):
        mass[n + 1] = mass[n] + (elastic[group].T @ anelastic[group]).ravel()
    mass /= mass[-1]

    means = np.array([quantity[group].mean() for group in groups])
    edges = np.convolve(np.pad(means, 1, "reflect", reflect_type="odd"), [0.5, 0.5], "valid")
    found = []
    for share in PERCENTILES:
        above = np.count_nonzero(mass < share, axis=0)[None]
        before, after = np.take_along_axis(mass, above - 1, 0), np.take_along_axis(mass, above, 0)
        found.append(edges[above - 1] + (edges[above] - edges[above - 1]) * (share - before) / (after - before))
    return np.concatenate(found).T.astype(np.float32)
