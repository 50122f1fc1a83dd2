"""The opening summary."""

from collections.abc import Mapping

from porescope.report.content import Page, Text
from porescope.report.results import Results


def summarise(results: Results, pages: Mapping[str, Page]) -> Page:
    return Page("Summary", "", [Text(finding.text) for page in pages.values() for finding in page.findings])
