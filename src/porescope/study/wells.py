"""Wells and their files."""

from porescope.study.base import Section


class WellKeys(Section):
    """The top-level keys of this topic."""
