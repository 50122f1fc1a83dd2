"""Minerals, fluids and the matrix calibration."""

from porescope.study.base import Section


class RockKeys(Section):
    """The top-level keys of this topic."""
