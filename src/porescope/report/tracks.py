"""Log tracks: curves side by side against depth or time, which runs downward."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from porescope.arrays import Floats
from porescope.report.figures import new_figure, translucent, value_range
from porescope.report.quantities import GREY, INK, colour

MOST_SAMPLES = 1200
MOST_TOPS = 30


@dataclass(frozen=True)
class Curve:
    """A log, shaded from ``low`` to ``high`` if those are given. Without a ``colour`` it takes the palette's next."""

    name: str
    values: ArrayLike
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    colour: str | None = None
    dash: str | None = None


@dataclass(frozen=True)
class Track:
    """Curves on one scale. The ``title`` carries the unit. ``stacked`` curves are filled, each on top of the last."""

    title: str
    curves: Sequence[Curve]
    range: tuple[float, float] | None = None
    log: bool = False
    stacked: bool = False


def log_tracks(
    position: ArrayLike,
    tracks: Sequence[Track],
    axis: str = "Measured depth (m)",
    tops: Mapping[str, float] | None = None,
    shaded: ArrayLike | None = None,
    height: int = 720,
) -> go.Figure:
    """Tracks that zoom together. ``shaded`` marks samples, of bad hole for instance; ``tops`` are drawn across.

    Long logs are thinned evenly, and tracks with no values are left out.
    """
    position = np.asarray(position, dtype=float)
    kept = slice(None, None, -(-len(position) // MOST_SAMPLES) or 1)
    tracks = [track for track in tracks if any(_has_values(curve) for curve in track.curves)]
    figure = new_figure(height, margin={"t": 90, "b": 20}, showlegend=False, hovermode="y")
    ends = [np.nanmax(position), np.nanmin(position)] if len(position) else None
    layout: dict[str, object] = {"yaxis": {"title": {"text": axis}, "range": ends}}
    ticks = {"nticks": 3 if len(tracks) > 5 else 4, "tickangle": 0, "ticklabeloverflow": "hide past domain"}
    labels = []
    for index, track in enumerate(tracks):
        left, right, number = (index + 0.05) / len(tracks), (index + 0.95) / len(tracks), index + 1 if index else ""
        curves = [(curve, curve.colour or colour(n)) for n, curve in enumerate(track.curves) if _has_values(curve)]
        figure.add_traces(_traces(curves, track.stacked, position, kept, f"x{number}"))
        limits = track.range and (np.log10(track.range) if track.log else track.range)
        scale: dict[str, object] = {
            "type": "log" if track.log else "linear",
            "range": None if limits is None else list(limits),
        }
        if track.log:  # whole decades, or 1, 2 and 5 within one
            low, high = track.range or value_range(np.concatenate([np.ravel(curve.values) for curve, _ in curves]))
            scale |= {"dtick": 1 if high > 12 * low else "D2", "tickformat": "~g", "minorloglabels": "complete"}
        layout[f"xaxis{number}"] = {"domain": [left, right], "side": "top", **scale, **ticks}
        key = [(curve.name, shade) for curve, shade in curves] if len(track.curves) > 1 else []
        labels += _header((left + right) / 2, track.title, key)
    figure.update_layout(layout, margin_t=max((label["yshift"] for label in labels), default=0) + 48)

    shown = {name: at for name, at in (tops or {}).items() if ends and ends[1] <= at <= ends[0]}
    shown = dict(list(shown.items())[:MOST_TOPS])
    across = {"xref": "paper", "x0": 0, "x1": 1}
    shapes = [
        {"type": "line", "y0": at, "y1": at, "line": {"color": INK, "width": 0.7}} | across for at in shown.values()
    ]
    for first, last in _runs(shaded, len(position))[:200]:
        band = {"type": "rect", "y0": position[first], "y1": position[last], "fillcolor": translucent(GREY, 0.3)}
        shapes.append(band | across | {"line": {"width": 0}, "layer": "below"})
    place = {"xref": "paper", "x": 1, "xanchor": "left", "yanchor": "top", "showarrow": False}
    labels += [{"text": name, "y": at} | place for name, at in shown.items()]
    room = min(130, 20 + 7 * max(map(len, shown), default=0))
    return figure.update_layout(shapes=shapes, annotations=labels, margin_r=room)


def _has_values(curve: Curve) -> bool:
    return bool(np.isfinite(np.asarray(curve.values, dtype=float)).any())


def _header(middle: float, title: str, key: list[tuple[str, str]]) -> list[dict]:
    """The track's title above its scale, and above that each curve's name in its colour."""
    place = {"xref": "paper", "yref": "paper", "x": middle, "y": 1, "xanchor": "center", "yanchor": "bottom"}
    lines = [(title, INK), *reversed(key)]
    return [
        place
        | {"text": text, "font": {"color": shade, "size": 11 if n else 12}, "yshift": 20 + 15 * n, "showarrow": False}
        for n, (text, shade) in enumerate(lines)
    ]


def _traces(curves: list[tuple[Curve, str]], stacked: bool, position: Floats, kept: slice, axis: str) -> list[dict]:
    def thin(values: ArrayLike) -> Floats:
        return np.asarray(values, dtype=np.float32)[kept]

    y, floor, traces = thin(position), np.zeros_like(thin(position)), []
    for curve, shade in curves:
        values = thin(curve.values)
        if stacked:
            traces.append(_area(y, floor, floor + values, translucent(shade, 0.75)))
            floor = floor + np.nan_to_num(values)
            continue
        if curve.low is not None and curve.high is not None:
            traces.append(_area(y, thin(curve.low), thin(curve.high), translucent(shade, 0.22)))
        line = {"color": shade, "width": 1.2, "dash": curve.dash}
        hover = "%{x:.4~g} at %{y:.1f}"
        traces.append({"x": values, "y": y, "mode": "lines", "line": line, "name": curve.name, "hovertemplate": hover})
    return [trace | {"type": "scatter", "xaxis": axis} for trace in traces]


def _area(position: Floats, left: Floats, right: Floats, fill: str) -> dict:
    """The space between two curves, as one closed outline for each stretch where both have values."""
    x, y = [np.empty(0)], [np.empty(0)]
    for first, last in _runs(np.isfinite(left + right), len(position)):
        part = slice(first, last + 1)
        x += [left[part], right[part][::-1], np.array([np.nan])]
        y += [position[part], position[part][::-1], np.array([np.nan])]
    outline = {"x": np.concatenate(x, dtype=np.float32), "y": np.concatenate(y, dtype=np.float32)}
    return outline | {"mode": "none", "fill": "toself", "fillcolor": fill, "hoverinfo": "skip"}


def _runs(mask: ArrayLike | None, size: int) -> list[tuple[int, int]]:
    """The first and last index of each stretch in which the mask is true."""
    marked = np.zeros(size, bool) if mask is None else np.asarray(mask, dtype=bool)
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return list(zip(edges[::2], edges[1::2] - 1, strict=True))
