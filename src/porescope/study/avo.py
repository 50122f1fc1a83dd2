"""Well ties, wavelets and the AVO inversion."""

from porescope.study.base import Section


class AvoKeys(Section):
    """The top-level keys of this topic."""
