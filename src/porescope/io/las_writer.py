"""LAS 2.0 files for interpretation software."""

import io
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from porescope.arrays import Floats
from porescope.io.atomic import replacing
from porescope.io.text import FilePath

NULL = -999.25


class LasCurve(NamedTuple):
    mnemonic: str
    unit: str
    values: Floats
    description: str = ""


def write_las(
    path: FilePath, well: str, depth: Floats, curves: Iterable[LasCurve], header: Mapping[str, str] | None = None
) -> None:
    """Write curves against measured depth in m, to eight figures. ``header`` adds items such as FLD to ~Well.

    The file appears whole or not at all. Characters that LAS reserves are replaced in mnemonics and descriptions.
    """
    import lasio

    las = lasio.LASFile()
    las.well["NULL"].value = NULL
    for mnemonic, value in {"WELL": well, **(header or {})}.items():
        las.well[mnemonic] = lasio.HeaderItem(mnemonic, value=" ".join(value.split()), descr=mnemonic)
    las.append_curve("DEPT", np.asarray(depth, dtype=float), unit="m", descr="Measured depth")
    for mnemonic, unit, values, description in curves:
        numbers = np.asarray(values, dtype=float)
        las.append_curve(
            re.sub(r"[\s.:~#]+", "_", mnemonic),
            np.where(np.isfinite(numbers), numbers, np.nan),
            unit=re.sub(r"[\s:]+", "", unit),
            descr=" ".join(description.replace(":", ",").split()),
        )
    steps = np.diff(depth)
    regular = len(steps) > 0 and np.ptp(steps) < 1e-4
    text = io.StringIO()
    las.write(
        text, version=2.0, wrap=False, fmt="%.8g", len_numeric_field=14, STEP=f"{steps.mean() if regular else 0:.6g}"
    )
    with replacing(path) as partial:
        partial.write_text(text.getvalue(), encoding="utf-8")
