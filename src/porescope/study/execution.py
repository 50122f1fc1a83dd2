"""Where and how volumes are computed."""

from porescope.study.base import Section


class ExecutionKeys(Section):
    """The top-level keys of this topic."""
