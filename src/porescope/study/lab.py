"""Laboratory tables and waveforms."""

from porescope.study.base import Section


class LabKeys(Section):
    """The top-level keys of this topic."""
