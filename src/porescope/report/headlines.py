"""The figures that the summary leads with: what the seismic says of the reservoir, and how the methods scored."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from porescope.arrays import Booleans, Floats
from porescope.inversion.scoring import summarise, target_name
from porescope.io.grid import Grid
from porescope.report.content import Block, Figure, Finding, Table
from porescope.report.figures import bars, map_view
from porescope.report.markup import cell
from porescope.report.pay import pay_rule
from porescope.report.quantities import quantity
from porescope.report.results import Results
from porescope.report.survey import horizons, overview_strides, well_paths, well_places
from porescope.report.wording import capitalised, count

MAIN_TARGETS = ("porosity_from_seismic", "sw_from_seismic", "porosity_from_logs", "vs")
SCHEMES = {"blind well": "at {}, blind", "leave one well out": "at {}, each left out in turn"}
"""How each way of testing reads in a sentence, the strictest first."""


@dataclass
class Headline:
    """Tiles for the top of the summary, sentences for it, and blocks to go under them."""

    facts: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)


def reservoir(results: Results) -> Headline:
    """Porosity and pay between the highest and the lowest horizon, from an even sample of the volumes."""
    volume = results.volume("volumes/petrophysics.zarr")
    if not volume:
        return Headline()
    names = [name for name in ("porosity", "porosity_p10", "porosity_p90", "pay_probability") if name in volume]
    strides, surfaces = overview_strides(volume.grid), horizons(results)
    grid, arrays = results.decimate({name: volume[name] for name in names}, strides)
    inside, where = _interval(grid, results.decimate(surfaces, strides)[1] if len(surfaces) > 1 else {})
    inside = inside & np.isfinite(arrays["porosity"])
    if not inside.any():
        return Headline(findings=[Finding("found", f"The seismic gives no porosity {where}.")])

    mean = {name: float(np.nanmean(values[inside])) for name, values in arrays.items()}
    facts = {f"Mean porosity {where}": f"{mean['porosity']:.1%}"}
    text = f"Porosity from seismic averages {mean['porosity']:.1%} {where}."
    if {"porosity_p10", "porosity_p90"} <= set(mean):
        spread = 100 * (mean["porosity_p90"] - mean["porosity_p10"]) / 2
        text += f" A single sample is uncertain by about ±{spread:.1f} porosity units, from low to high."
    findings = [Finding("found", text)]
    if "pay_probability" in mean:
        rule, share = pay_rule(results.study.cutoffs), f"{mean['pay_probability']:.1%}"
        facts["Expected share of that rock that is pay"] = share
        findings.append(Finding("found", f"About {share} of that rock is expected to be pay, with {rule}."))

    samples = inside.sum(axis=2)
    means = np.where(inside, arrays["porosity"], 0).sum(axis=2) / np.where(samples, samples, np.nan)
    figure = map_view(means, grid, quantity("porosity"), well_places(well_paths(results, volume.grid)))
    shown = [Figure(figure.update_layout(height=360), f"Mean porosity {where}", half=True)] if means.size > 1 else []
    return Headline(facts, findings, [*shown])


def _interval(grid: Grid, picks: dict[str, Floats]) -> tuple[Booleans, str]:
    """The samples from the highest horizon to the lowest, or all of them, and how to say which."""
    order = list(picks)
    if not order:
        return np.ones(grid.shape, bool), f"from {grid.vertical.first:g} to {grid.vertical.last:g} {grid.unit}"
    top, base = (picks[name][..., None] for name in (order[0], order[-1]))
    return (grid.vertical.values >= top) & (grid.vertical.values <= base), f"between “{order[0]}” and “{order[-1]}”"


def scores(results: Results) -> Headline:
    """Which method won each main contest, on the strictest test that the wells allow."""
    board = results.table("scoreboard.parquet")
    ranked = summarise(board).dropna(subset="rmse") if board is not None and len(board) else pd.DataFrame()
    if ranked.empty:
        untested = "Nothing here was tested against a well that was left out, so its error is not known."
        return Headline(findings=[Finding("trust", untested)])
    contests = {
        (target, scheme): contest
        for target in dict.fromkeys([*MAIN_TARGETS, *ranked["target"]])
        for scheme in dict.fromkeys([*SCHEMES, *ranked["scheme"]])
        if len(contest := ranked[(ranked["target"] == target) & (ranked["scheme"] == scheme)])
    }
    strictest = {target: contest for (target, _), contest in reversed(contests.items())}
    main = [strictest[target] for target in MAIN_TARGETS if target in strictest and target != "sw_from_seismic"][:2]
    headline = Headline(findings=[Finding("trust", _verdict(contest)) for contest in main])
    for contest in main[:1]:
        best, name = contest.iloc[0], target_name(contest.iloc[0]["target"])
        headline.facts[f"Best error of {name} {_tested_at(best)}"] = _error(best)
        scale, unit = _error_unit(best["target"])
        figure = bars(
            list(contest["method"]), scale * contest["rmse"], f"RMS error ({unit})", list(contest["baseline"])
        )
        title = f"{capitalised(name)} {_tested_at(best)}"
        figure.update_layout(height=max(340, figure.layout.height))
        headline.blocks.append(Figure(figure, title, "Shorter is better. Grey bars are simple baselines.", half=True))
    caption = "RMS errors on data that took no part in the fit. A fair low-to-high range holds 80% of the truth."
    table = pd.DataFrame([_winner(contest) for contest in contests.values()])
    headline.blocks.append(Table(table, "Which method won", caption, {"Its range holds": ".0%"}))
    return headline


def _error_unit(target: str) -> tuple[int, str]:
    """The factor and the unit in which a target's error is stated: porosity and saturation units are per cent."""
    name = target.partition("_from_")[0]
    if name.startswith("porosity") or name == "sw":
        return 100, "s.u." if name == "sw" else "p.u."
    return 1, quantity(name).unit


def _error(row: pd.Series) -> str:
    scale, unit = _error_unit(row["target"])
    return f"{cell(scale * row['rmse'])}\N{NO-BREAK SPACE}{unit}".strip()


def _tested_at(row: pd.Series) -> str:
    if row["scheme"] == "blind well":
        return "at the blind well" if row["wells"] == 1 else f"at {row['wells']} blind wells"
    return SCHEMES.get(row["scheme"], f"in {row['scheme']} of {{}}").format(count(row["wells"], "well"))


def _verdict(contest: pd.DataFrame) -> str:
    best = contest.iloc[0]
    rivals = contest[contest["baseline"] != best["baseline"]]
    text = f"For {target_name(best['target'])} {_tested_at(best)}, "
    if best["baseline"]:
        text += f"a simple baseline did best: {best['method']}, with an RMS error of {_error(best)}"
    else:
        text += f"the best method was {best['method']}, with an RMS error of {_error(best)}"
    if len(rivals):
        rival = rivals.iloc[0]
        text += f" against {_error(rival)} for {'the best baseline, ' if rival['baseline'] else ''}{rival['method']}"
    if np.isfinite(best["coverage"]):
        text += f". Its low-to-high range held {best['coverage']:.0%} of the logged values, where 80% is fair"
    return f"{text}."


def _winner(contest: pd.DataFrame) -> dict[str, object]:
    best, baselines = contest.iloc[0], contest[contest["baseline"]]
    return {
        "Estimate": capitalised(target_name(best["target"])),
        "Test": best["scheme"],
        "Winner": best["method"] + (" (a baseline)" if best["baseline"] else ""),
        "Its error": _error(best),
        "Its range holds": best["coverage"],
        "Best baseline": f"{baselines.iloc[0]['method']}, {_error(baselines.iloc[0])}" if len(baselines) else None,
    }
