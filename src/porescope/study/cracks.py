"""Seismic Q and the crack templates."""

from porescope.study.base import Section


class CrackKeys(Section):
    """The top-level keys of this topic."""
