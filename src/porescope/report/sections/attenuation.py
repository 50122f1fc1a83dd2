"""Seismic attenuation."""

from porescope.report.content import Page
from porescope.report.results import Results


def build(results: Results) -> Page | None:
    return None
