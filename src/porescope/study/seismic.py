"""The seismic survey."""

from porescope.study.base import Section


class SeismicKeys(Section):
    """The top-level keys of this topic."""
