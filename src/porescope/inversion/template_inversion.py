"""From impedance, Vp/Vs and 1/Q to porosity, crack porosity, crack aspect ratio and relaxation frequency."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from porescope.arrays import Floats, Integers, Values
from porescope.inversion.template_kernels import refine
from porescope.inversion.template_posterior import PosteriorTable
from porescope.inversion.templates import Template

PARAMETERS = ("porosity", "crack_porosity", "aspect_ratio", "relaxation_frequency")

_BATCH = 16384  # samples whose work arrays stay in the cache
_UNKNOWN_Q_ERROR = 10.0
_REPORTED = [0, 1, 3, 4]  # the rows of `refine` that become the parameters


class TemplateFlag(IntFlag):
    """What limits a sample's result."""

    OUTSIDE = 1
    """No point of the template explains the attributes within their errors. There are no values."""
    UNRESOLVED = 2
    """1/Q is missing or smaller than its error. There is no aspect ratio and no relaxation frequency."""
    AT_EDGE = 4
    """The best fit lies at the end of an axis, so the truth may lie beyond."""


@dataclass(frozen=True)
class Attributes:
    """What is measured. They broadcast; 1/Q may be NaN, which leaves the other two to fix the porosities."""

    impedance: Values
    """m/s × g/cm3."""
    vp_vs: Values
    inverse_q: Values
    inverse_q_error: Values = 0.0
    """One standard deviation, where it is known."""


@dataclass(frozen=True)
class AttributeErrors:
    """Standard deviations."""

    impedance: float = 0.05
    """As a share of the value."""
    vp_vs: float = 0.03
    """As a share of the value."""
    inverse_q: float = 0.002
    """The least error that any 1/Q is given."""


@dataclass(frozen=True)
class TemplateFit:
    """Arrays in the shape of the attributes."""

    values: dict[str, Floats]
    """Each of `PARAMETERS`, and where the spread is known also ``<name>_p10`` and ``<name>_p90``."""
    misfit: Floats
    """The distance from the attributes to the template, in errors."""
    flags: Integers


class TemplateInverter:
    """Least squares on a template, each attribute scaled by its error.

    `exact` starts from the nearest node. Calling the inverter starts from a table of solutions instead, which
    is many times faster, and also gives the spread.
    """

    def __init__(self, template: Template, errors: AttributeErrors, misfit_limit: float = 3.0):
        self.errors, self.misfit_limit = errors, misfit_limit
        logs = np.log([template.impedance, template.vp_vs, template.aspect_ratio, template.relaxation_frequency])
        self._nodes = np.stack([*logs[:2], template.inverse_q, *logs[2:]], axis=-1).astype(np.float32, order="C")
        axes = (template.porosity, template.crack_porosity)
        self._first = np.array([[axis[0]] for axis in axes], np.float32)
        self._spacing = np.array([[np.diff(axis).mean()] for axis in axes], np.float32)
        self._last = np.array(self._nodes.shape[:3], np.float32)[:, None] - 1
        self._scales = (errors.impedance, errors.vp_vs, errors.inverse_q)

    @cached_property
    def _table(self) -> PosteriorTable:
        return PosteriorTable.of(self._nodes, self._scales)

    def tabulated(self) -> Self:
        """Build the table now, which takes half a second, so that threads and workers share it."""
        _ = self._table
        return self

    def __call__(self, attributes: Attributes) -> TemplateFit:
        """The best fit with P10 and P90. Those are widened to hold the best fit, should it lie in a tail."""
        return invert_by_choice([self], 0, attributes)

    def exact(self, attributes: Attributes) -> TemplateFit:
        """The best fit alone, refined to convergence from the nearest node."""
        shape, rows = _rows(attributes)
        return _fit(*self.solve(rows, exact=True), shape)

    @np.errstate(divide="ignore", invalid="ignore")
    def solve(self, attributes: Floats, exact: bool = False) -> tuple[Floats, Integers]:
        """From the fields of `Attributes` as rows, rows of estimates that end with the misfit; and the flags."""
        impedance, vp_vs, inverse_q, error = attributes
        data = np.stack([np.log(impedance), np.log(vp_vs), inverse_q])
        error = np.where(np.isfinite(inverse_q), np.fmax(error, self.errors.inverse_q), _UNKNOWN_Q_ERROR)
        data[~np.isfinite(data)] = 0  # far outside any template; samples that are missing are blanked below
        weights = np.empty_like(data)
        weights[0], weights[1], weights[2] = 1 / self.errors.impedance, 1 / self.errors.vp_vs, 1 / error

        if exact:
            found = refine(self._nodes, data, weights, self._nearest_nodes(data, error), 60, 0.01)
            estimates = found[None, _REPORTED]
        else:
            low, high, start = self._table(data, error)
            found = refine(self._nodes, data, weights, start[:3].copy(), 10, 0.3)
            if (lost := np.isinf(found[5])).any():  # beside a collapsed frame, an interpolated start may fall in it
                found[:, lost] = refine(self._nodes, *(x[:, lost].copy() for x in (data, weights, low[:3])), 20, 1.0)
            best = found[_REPORTED]
            estimates = np.stack([best, np.minimum(low[_REPORTED], best), np.maximum(high[_REPORTED], best)])
        estimates[:, :2] *= self._spacing
        estimates[:, :2] += self._first
        np.exp(estimates[:, 2:], out=estimates[:, 2:])

        missing = np.isnan(impedance) | np.isnan(vp_vs)
        misfit = np.where(missing, np.nan, np.sqrt(found[5]))
        inside, resolved = misfit <= self.misfit_limit, (inverse_q >= error) & np.isfinite(found[3])
        at_end = (found[:3] < 1e-3) | (found[:3] > self._last - 1e-3)
        at_edge = at_end[0] | at_end[1] | (at_end[2] & resolved)
        estimates[:, :2] += np.where(inside, np.float32(0), np.nan)
        estimates[:, 2:] += np.where(inside & resolved, np.float32(0), np.nan)
        within = ~resolved * np.uint8(TemplateFlag.UNRESOLVED) | at_edge * np.uint8(TemplateFlag.AT_EDGE)
        flags = np.where(inside, within, ~missing * np.uint8(TemplateFlag.OUTSIDE))
        return np.vstack([*estimates, misfit]), flags

    def _nearest_nodes(self, data: Floats, inverse_q_error: Floats) -> Floats:
        """Samples whose errors of 1/Q are within a factor of two share one tree."""
        from scipy.spatial import KDTree  # slow to import, and volumes do without

        standing = np.isfinite(self._nodes).all(axis=-1)
        indices, points = np.argwhere(standing), self._nodes[standing][:, :3]
        starts, octaves = np.empty_like(data), np.round(np.log2(inverse_q_error / self.errors.inverse_q))
        for octave in np.unique(octaves):
            scales, here = np.multiply(self._scales, [1, 1, 2**octave]), octaves == octave
            tree = KDTree(points / scales, leafsize=64, balanced_tree=False)
            starts[:, here] = indices[tree.query(data[:, here].T / scales)[1]].T
        return starts


def invert_by_choice(inverters: Sequence[TemplateInverter], choice: ArrayLike, attributes: Attributes) -> TemplateFit:
    """Invert each sample on the template whose index ``choice`` gives: that of its fluid, say."""
    shape, rows = _rows(attributes)
    chosen = np.broadcast_to(choice, shape).ravel()
    results, flags = np.empty((3 * len(PARAMETERS) + 1, chosen.size), np.float32), np.empty(chosen.size, np.uint8)
    for start in range(0, chosen.size, _BATCH):
        batch = slice(start, start + _BATCH)
        for index, inverter in enumerate(inverters):
            if (here := chosen[batch] == index).all():
                results[:, batch], flags[batch] = inverter.solve(rows[:, batch])
            elif (samples := start + np.flatnonzero(here)).size:
                solved, flags[samples] = inverter.solve(rows.take(samples, axis=1))
                for row, values in zip(results, solved, strict=True):
                    row[samples] = values
    return _fit(results, flags, shape)


def _rows(attributes: Attributes) -> tuple[tuple[int, ...], Floats]:
    rows = np.array(np.broadcast_arrays(*vars(attributes).values()), np.float32)
    return rows.shape[1:], rows.reshape(len(rows), -1)


def _fit(results: Floats, flags: Integers, shape: tuple[int, ...]) -> TemplateFit:
    names = [name + suffix for suffix in ("", "_p10", "_p90") for name in PARAMETERS]
    *values, misfit = results.reshape(len(results), *shape)
    return TemplateFit(dict(zip(names, values, strict=False)), misfit, flags.reshape(shape))
