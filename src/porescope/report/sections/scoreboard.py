"""Every method against its baselines, on data that took no part in its fit."""

from porescope.inversion.scoring import TARGET_NAMES, target_name
from porescope.report.content import Block, Figure, Heading, Page, Text
from porescope.report.figures import bars
from porescope.report.quantities import Quantity, quantity
from porescope.report.results import Results
from porescope.report.scores import SCHEMES, contests, labels, score_table

LEAD = (
    "Which method to trust in this field. Each is fitted without a well, or without a group of sidetracks, and then "
    "predicts it. A method is worth using only if it beats the simple baselines, which are grey."
)
HOW_TO_READ = (
    "Scores are averaged over the wells, each counting once. Bias is the estimate minus the log. The relative error is "
    "the mean absolute error over the log's mean. P10 to P90 should hold 80 % of the log. For a score from seismic, "
    "the well is also left out of the wavelet, the background model and the prior."
)


def build(results: Results) -> Page | None:
    board = results.table("scoreboard.parquet")
    if board is None or board.empty:
        return None
    blocks: list[Block] = [Text(HOW_TO_READ)]
    for target in dict.fromkeys([*TARGET_NAMES, *board["target"]]):
        if not (schemes := contests(results, target)):
            continue
        name, unit = target_name(target), quantity(target.split("_from_")[0]).unit
        blocks.append(Heading(name[0].upper() + name[1:]))
        for (_, scheme), scores in schemes.items():
            figure = bars(
                list(labels(scores)), scores["rmse"], Quantity("RMS error", unit).title, list(scores["baseline"])
            )
            blocks.append(Figure(figure, f"Error of {name}, {SCHEMES[scheme]}", half=len(schemes) > 1))
        blocks += [score_table(scores, f"Scores {SCHEMES[scheme]}") for (_, scheme), scores in schemes.items()]
        by_well = board[board["target"] == target].sort_values(
            ["scheme", "well", "rmse"], ascending=[False, True, True]
        )
        blocks.append(score_table(by_well, "Well by well", folded=True))
    return Page("Scoreboard", LEAD, blocks)
