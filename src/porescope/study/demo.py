"""The synthetic demo field."""

from porescope.study.base import Section


class DemoKeys(Section):
    """The top-level keys of this topic."""
