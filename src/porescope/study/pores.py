"""Pore types, shear prediction and CPS porosity."""

from porescope.study.base import Section


class PoreKeys(Section):
    """The top-level keys of this topic."""
