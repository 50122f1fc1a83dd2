"""Assemble the report: every section that has something to show, behind a summary of them all."""

import logging
from types import ModuleType

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from porescope import __version__
from porescope.report.content import Finding, Page, Text
from porescope.report.markup import ASSETS, Renderer, templates
from porescope.report.quantities import PALETTE
from porescope.report.results import Results
from porescope.report.sections import (
    attenuation,
    calibration,
    cps,
    inputs,
    inversion,
    lab,
    logs,
    maps,
    pore_types,
    scoreboard,
    settings,
    shear,
    ties,
    viewer,
    well_section,
)
from porescope.report.sections import templates as rock_templates
from porescope.report.summary import summarise

MEGABYTE = 10**6

SECTIONS = {
    viewer: 6.0,
    well_section: 0.8,
    maps: 1.5,
    scoreboard: 0.6,
    inputs: 0.5,
    logs: 1.5,
    calibration: 1.2,
    shear: 0.9,
    pore_types: 0.9,
    cps: 0.7,
    ties: 0.9,
    inversion: 0.7,
    lab: 0.5,
    attenuation: 0.6,
    rock_templates: 0.9,
    settings: 0.3,
}
"""Modules with ``build(results) -> Page | None``, in the page's order, and the megabytes that each may take.

With the summary and plotly's 5 MB they stay under 25 MB.
"""

SUMMARY_ROOM = 0.5


def render_report(results: Results) -> str:
    """The whole page."""
    built = {_name(module): section for module, room in SECTIONS.items() if (section := _build(module, results, room))}
    summary = summarise(results, {name: page for name, (page, _) in built.items()})
    sections = {"summary": (summary, Renderer(int(SUMMARY_ROOM * MEGABYTE)).render(summary.blocks)), **built}
    assets = {path.name: Markup(path.read_text(encoding="utf-8")) for path in ASSETS.glob("*.*s")}
    return (
        templates()
        .get_template("page.html")
        .render(
            name=results.study.name,
            version=__version__,
            sections=sections,
            palette=PALETTE,
            assets=assets,
            plotly=Markup(get_plotlyjs()),
        )
    )


def _name(module: ModuleType) -> str:
    return module.__name__.rpartition(".")[2]


def _build(module: ModuleType, results: Results, room: float) -> tuple[Page, Markup] | None:
    """A section and its HTML. A fault in one is shown in its place, so that hours of results still get a report."""
    renderer = Renderer(int(room * MEGABYTE))
    try:
        page = module.build(results)
        return page and (page, renderer.render(page.blocks))
    except Exception as error:
        logging.getLogger("porescope").exception("The report's section %s failed", _name(module))
        title = _name(module).replace("_", " ").capitalize()
        text = f"The section “{title}” could not be drawn ({type(error).__name__}); `logs/report.log` has the details."
        return Page(title, "", [], [Finding("trust", text)]), renderer.render([Text(text, caution=True)])
