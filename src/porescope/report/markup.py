"""Turn a section's blocks into HTML, within an allowance of bytes. Nothing in a block is ever taken as markup."""

import base64
import html
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from markupsafe import Markup, escape
from plotly.io.json import to_json_plotly

from porescope.report.content import Block, Choice, Facts, Figure, Heading, Table, Text, Widget

ASSETS = Path(__file__).with_name("assets")
MOST_ROWS = 400
MOST_OPTIONS = 40

_KEPT_TAGS = re.compile(r"&lt;(br|/?sub|/?sup|/?extra)&gt;")


@cache
def templates() -> jinja2.Environment:
    """The page's templates, which escape whatever they are given."""
    loader = jinja2.FileSystemLoader(ASSETS)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["prose"] = prose
    return environment


def prose(text: str) -> Markup:
    """Plain text as HTML, with `backticks` set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def inert(value: Any) -> Any:
    """A figure's data with its text escaped: plotly reads tags and links in labels. Line breaks and indices stay."""
    if isinstance(value, str):
        return _KEPT_TAGS.sub(r"<\1>", html.escape(value, quote=False))
    if isinstance(value, dict):
        return {key: inert(item) for key, item in value.items()}
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype.kind in "OU"):
        return [inert(item) for item in value]
    return value


def pack(content: bytes, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> str:
    """Bytes as the page's script unpacks them: gzip in base64."""
    packer = zlib.compressobj(wbits=16 + zlib.MAX_WBITS, strategy=strategy)
    return base64.b64encode(packer.compress(content) + packer.flush()).decode()


def cell(value: Any, specification: str = "") -> str:
    """A value as a table shows it."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    if not specification:
        specification = "d" if isinstance(value, Integral) else ".0f" if abs(float(value)) >= 99.95 else "#.3g"
    return format(value, specification) if value or "#" not in specification else "0"


@dataclass
class Renderer:
    """Renders blocks until ``room``, in bytes, is used up, and then says what it leaves out."""

    room: int

    def render(self, blocks: Iterable[Block]) -> Markup:
        blocks = list(_paired(blocks))
        return Markup("\n").join(self._block(block, block is blocks[-1]) for block in blocks)

    def _block(self, block: Block, is_last: bool) -> Markup:
        if isinstance(block, Choice):
            return self._choice(block, floor=0 if is_last else self.room // 2)
        markup = _simple(block)
        size = len(markup.encode())
        if size > self.room and isinstance(block, Figure | Table):
            return _simple(Text(f"“{block.title}” is left out, to keep this page small.", caution=True))
        self.room -= size
        return markup

    def _choice(self, choice: Choice, floor: int) -> Markup:
        """A menu with as many options as leave ``floor`` bytes for the blocks after it."""
        panels: dict[str, Markup] = {}
        cost = 0
        for option in choice.options[:MOST_OPTIONS]:
            if panels and self.room - cost < floor:
                break
            before = self.room
            panels[option] = self.render(choice.build(option))
            cost = max(cost, before - self.room)
        return _macros().choice(choice.label, panels, len(choice.options)) if panels else Markup()


def _paired(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks, in which a half-width figure that has no partner is given the whole width."""
    for half, group in groupby(blocks, lambda block: isinstance(block, Figure) and block.half):
        *others, last = group
        yield from others
        yield replace(last, half=False) if half and isinstance(last, Figure) and len(others) % 2 == 0 else last


def _macros() -> Any:
    return templates().get_template("blocks.html").module


def _simple(block: Heading | Text | Facts | Figure | Table | Widget) -> Markup:
    match block:
        case Heading():
            return _macros().heading(block)
        case Text():
            return _macros().text(block)
        case Facts():
            return _macros().facts(block)
        case Widget():
            return Markup(templates().get_template(block.template).render(block.data))
        case Figure():
            content = block.figure.to_plotly_json()
            content["layout"].pop("template", None)
            height = content["layout"].pop("height", None) or 420
            return _macros().figure(block, height, pack(to_json_plotly(inert(content)).encode()))
        case Table():
            frame = block.frame.head(MOST_ROWS)
            formats = [block.formats.get(name, "") for name in frame.columns]
            rows = [list(map(cell, row, formats)) for row in frame.itertuples(index=False, name=None)]
            numeric = [kind.kind in "iuf" for kind in frame.dtypes]
            return _macros().table(block, rows, numeric, list(block.highlight) or [False] * len(rows))
