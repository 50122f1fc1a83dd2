"""The pore-type inversion against the published grid search, and its volume kernel against quadrature."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Comparison, measure
from porescope.arrays import Floats
from porescope.inversion.pore_types.aspect_ratios import AspectRatioTable, aspect_ratios_by_sample
from porescope.inversion.pore_types.exhaustive import exact_posterior, grid_search
from porescope.inversion.pore_types.from_seismic import SeismicPoreTypes
from porescope.inversion.pore_types.least_squares import best_shares
from porescope.inversion.pore_types.posterior import Errors, pore_type_posterior
from porescope.inversion.pore_types.share_prior import SharePrior
from porescope.inversion.pore_types.share_table import share_table
from porescope.physics import MINERALS, ElasticProperties, Mineral, PoreFluids, Rock, TriplePore
from porescope.physics.materials import BRINE, GAS

MANY, FEW, CHECKED = 260_000, 1000, 100
SOLIDS, FLUIDS = {name: MINERALS[name] for name in ("calcite", "dolomite")}, PoreFluids(BRINE, GAS)
NOMINAL, ERRORS, PRIOR = TriplePore(), Errors(0.02, 0.02), SharePrior()


def noisy_carbonates() -> dict[str, Floats]:
    """A block of rocks with 1 % noise on their velocities."""
    random = np.random.default_rng(0)
    dolomite, sw = random.uniform(0.3, 0.7, MANY), random.uniform(0, 1.3, MANY).clip(0, 1)
    block = {"fraction_calcite": 1 - dolomite, "fraction_dolomite": dolomite, "sw": sw}
    block["porosity"] = random.uniform(0.01, 0.12, MANY)
    exact = NOMINAL.elastic(_rock(block, MANY), *random.dirichlet([3, 0.3, 2], MANY).T[:2])
    return block | {name: getattr(exact, name) * random.lognormal(0, 0.01, MANY) for name in ("vp", "vs")}


def _rock(block: dict[str, Floats], count: int) -> Rock:
    matrix = Mineral.mix([block[f"fraction_{name}"][:count] for name in SOLIDS], list(SOLIDS.values()))
    return Rock(matrix, FLUIDS, block["porosity"][:count], block["sw"][:count])


def _samples(block: dict[str, Floats], count: int) -> tuple[Rock, ElasticProperties]:
    rock = _rock(block, count)
    return rock, ElasticProperties(block["vp"][:count], block["vs"][:count], rock.rho)


def compare() -> Iterator[Comparison]:
    block, table = noisy_carbonates(), share_table(PRIOR)
    many, few, checked = (_samples(block, count) for count in (MANY, FEW, CHECKED))
    grid, baseline = measure(lambda: grid_search(NOMINAL, *few), FEW), "0.01 grid in NumPy"

    best = measure(lambda: best_shares(NOMINAL, *many), MANY)
    excess = max(float(np.max(np.asarray(best.answer.misfit)[:FEW] - grid.answer.misfit)), 0.0)
    remark = "most misfit above the grid's, m/s"
    yield Comparison("pore types, best fit", "samples", best.rate, baseline, grid.rate, 200, excess, 1e-6, remark)

    def gap(crack: Floats, model: TriplePore) -> float:
        exact = exact_posterior(model, *checked, ERRORS, PRIOR).mean[2]
        return float(np.max(np.abs(crack[:CHECKED] - exact) / checked[0].porosity))

    remark = "crack share against quadrature"
    ranges = measure(lambda: pore_type_posterior(NOMINAL, *many, ERRORS, table), MANY)
    difference = gap(ranges.answer.mean[2], NOMINAL)
    name = "pore types with P10 and P90"
    yield Comparison(name, "samples", ranges.rate, baseline, grid.rate, 100, difference, 0.06, remark)

    tabulated = AspectRatioTable.build(Mineral.mix((0.5, 0.5), list(SOLIDS.values())), FLUIDS, NOMINAL, 0.01)
    single = {name: values.astype(np.float32) for name, values in block.items()}
    searched = aspect_ratios_by_sample(checked[0], NOMINAL, 0.01)
    for title, aspect_ratios, exact in (("fixed", NOMINAL, NOMINAL), ("tabulated", tabulated, searched)):
        method = SeismicPoreTypes(SOLIDS, FLUIDS, aspect_ratios, table, ERRORS)
        timed = measure(lambda method=method: method(single), MANY)  # type: ignore[misc]
        name, difference = f"pore-type volumes, {title} aspect ratios", gap(timed.answer["porosity_crack"], exact)
        yield Comparison(name, "samples", timed.rate, baseline, grid.rate, None, difference, 0.06, remark)
