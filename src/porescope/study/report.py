"""The report."""

from porescope.study.base import Section


class ReportKeys(Section):
    """The top-level keys of this topic."""
