"""A table of a costly function of three variables, interpolated trilinearly."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from porescope.arrays import Floats
from porescope.physics.kernels import kernel

_SLOPE, _CROWDING = 3.5, 0.93
"""Nodes stand at z = slope t / (1 - crowding |t|) for t evenly spaced in [-1, 1]: dense near 0, reaching ±50."""


@kernel
def _interpolate(table: Floats, points: Floats, centre: Floats, whiten: Floats, result: Floats) -> None:
    nodes, width = table.shape[0], table.shape[3]
    flat, one = table.reshape(-1, width), np.float32(1)
    share, blend = np.empty(3, np.float32), np.empty(width, np.float32)
    for sample in range(points.shape[1]):
        row, inside = 0, True
        for axis in range(3):
            z = 0.0
            for other in range(3):
                z += whiten[axis, other] * (points[other, sample] - centre[other])
            place = (z / (_SLOPE + _CROWDING * abs(z)) + 1) * 0.5 * (nodes - 1)
            inside = inside and 0 <= place < nodes - 1
            cell = int(place) if inside else 0
            row, share[axis] = row * nodes + cell, place - cell
        if not inside:
            result[:, sample] = np.nan
            continue
        u, v, w = share[0], share[1], share[2]
        a, b, c, d = (one - u) * (one - v), (one - u) * v, u * (one - v), u * v
        ra, rb, rc, rd = row, row + nodes, row + nodes * nodes, row + nodes * nodes + nodes
        for j in range(width):
            near = a * flat[ra, j] + b * flat[rb, j] + c * flat[rc, j] + d * flat[rd, j]
            far = a * flat[ra + 1, j] + b * flat[rb + 1, j] + c * flat[rc + 1, j] + d * flat[rd + 1, j]
            blend[j] = near + w * (far - near)
        for j in range(width):
            result[j, sample] = blend[j]


@dataclass(frozen=True)
class Lookup:
    """The function's values on a grid that is densest where its arguments are likeliest."""

    table: Floats
    centre: Floats
    whiten: Floats

    @classmethod
    def build(cls, function: Callable[[Floats], Floats], centre: Floats, covariance: Floats, nodes: int) -> "Lookup":
        """Tabulate a function from (samples, 3) to (outputs, samples), for arguments of this mean and covariance."""
        variances, directions = np.linalg.eigh(covariance)
        colour = directions * np.sqrt(variances)
        even = np.linspace(-1, 1, nodes)
        axis = _SLOPE * even / (1 - _CROWDING * np.abs(even))
        points = centre + np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1).reshape(-1, 3) @ colour.T
        table = np.ascontiguousarray(function(points).T, dtype=np.float32).reshape(nodes, nodes, nodes, -1)
        return cls(table, centre, np.linalg.inv(colour))

    def __call__(self, points: Floats) -> Floats:
        """From (3, samples) to (outputs, samples), in float32. NaN for a point that is NaN or beyond the table."""
        result = np.empty((self.table.shape[-1], points.shape[1]), np.float32)
        _interpolate(self.table, np.ascontiguousarray(points, np.float32), self.centre, self.whiten, result)
        return result
