"""Maps and exports."""

from porescope.study.base import Section


class OutputKeys(Section):
    """The top-level keys of this topic."""
