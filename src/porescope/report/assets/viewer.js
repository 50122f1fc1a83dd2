// The volume viewer. Axes are numbered as in the stores: 0 inline, 1 crossline, 2 time or depth.
"use strict";

/** The axes that run to the right and up or down the screen, in a plane taken across each axis. */
const SCREEN_AXES = [[1, 2], [0, 2], [1, 0]];
const BESIDE = { width: "High − low", low: "Low (P10)", high: "High (P90)" };
const GREYS = [[0, "#f7f7f5"], [1, "#33424e"]];

const valueAt = (axis, index) => axis.first + axis.step * index;
const valuesOf = (axis) => Array.from({ length: axis.size }, (_, index) => valueAt(axis, index));
const nearest = (axis, value) => Math.min(Math.max(Math.round((value - axis.first) / axis.step), 0), axis.size - 1);
const middle = (items) => items[Math.floor(items.length / 2)];

/** Undo the differences in which a cube's codes are stored. Bytes wrap round, as they did when it was packed. */
async function unpackCodes(cube) {
  const codes = {};
  for (const [name, packed] of Object.entries(cube.layers)) {
    const bytes = (codes[name] = await unpack(packed));
    for (let i = 1; i < bytes.length; i++) bytes[i] += bytes[i - 1];
    if (name !== "estimate") bytes.forEach((byte, i) => { bytes[i] = byte + codes.estimate[i]; });
  }
  return codes;
}

/** Rows of values in the plane at an index along the axis `direction`. */
function planeOf(volume, axes, codes, direction, index) {
  const strides = [axes[1].size * axes[2].size, axes[2].size, 1];
  const [across, down] = SCREEN_AXES[direction];
  return Array.from({ length: axes[down].size }, (_, row) => Array.from({ length: axes[across].size }, (_, column) => {
    const code = codes[index * strides[direction] + row * strides[down] + column * strides[across]];
    return code ? volume.low + (code - 1) * volume.step : NaN;
  }));
}

/** A horizon is a line on a section, and on a slice the contour along which the slice cuts it. */
function horizonTraces(survey, direction, position) {
  const axes = survey.horizonAxes;
  const line = { color: "white", width: 1.3 };
  return survey.horizons.flatMap(({ name, values }) => {
    if (direction === 2) {
      const contours = { type: "constraint", operation: "=", value: position };
      const [y, x] = axes.map(valuesOf);
      return { type: "contour", x, y, z: values, contours, line, hoverinfo: "skip" };
    }
    const index = nearest(axes[direction], position);
    const y = direction === 0 ? values[index] : values.map((row) => row[index]);
    const trace = { type: "scatter", mode: "lines", x: valuesOf(axes[1 - direction]), y, name };
    return [{ ...trace, line: { color: INK, width: 3 }, hoverinfo: "skip" }, { ...trace, line }];
  });
}

/** On a slice every well is a dot. On a section, those within `reach` of it are lines. */
function wellMarks(wells, direction, position, reach) {
  const [across, down] = SCREEN_AXES[direction];
  const traces = [], labels = [];
  for (const { name, path } of wells) {
    const distance = (point) => Math.abs(point[direction] - position);
    const closest = path.reduce((best, point) => (distance(point) < distance(best) ? point : best));
    if (direction !== 2 && distance(closest) > reach) continue;
    const points = direction === 2 ? [closest] : path;
    const [x, y] = [across, down].map((axis) => points.map((point) => point[axis]));
    const trace = { type: "scatter", name, x, y, hoverinfo: "name" };
    if (direction === 2) {
      traces.push({ ...trace, mode: "markers", marker: { color: "white", size: 8, line: { color: INK, width: 1.5 } } });
    } else {
      traces.push({ ...trace, mode: "lines", line: { color: "white", width: 3.5 } });
      traces.push({ ...trace, mode: "lines", line: { color: INK, width: 1.5 } });
    }
    labels.push({
      text: name, x: x[0], y: y[0], yshift: direction === 2 ? 14 : -2,
      showarrow: false, bgcolor: "rgba(255, 255, 255, 0.85)", font: { size: 11 },
    });
  }
  return { traces, labels };
}

/** What to draw: the estimate, and beside it the chosen measure of uncertainty. */
function panelsOf(volume, plane, beside) {
  const zsmooth = volume.step === 1 ? false : "best"; // between two flags there is no third
  const scale = { zsmooth, colorscale: volume.colours, zmin: volume.range[0], zmax: volume.range[1] };
  const panels = [{ title: volume.title, z: plane("estimate"), ...scale }];
  if (beside === "width") {
    const low = plane("low");
    const z = plane("high").map((row, i) => row.map((high, j) => high - low[i][j]));
    panels.push({ title: BESIDE.width, z, zsmooth, colorscale: GREYS, zmin: 0, zmax: volume.widest });
  } else if (beside) {
    panels.push({ title: BESIDE[beside], z: plane(beside), ...scale });
  }
  return panels;
}

function figureOf(survey, axes, direction, panels, overlay) {
  const [across, down] = SCREEN_AXES[direction];
  const scale = (n) => ({
    title: { text: survey.titles[n] }, range: [valueAt(axes[n], -0.5), valueAt(axes[n], axes[n].size - 0.5)],
    showgrid: false, zeroline: false, constrain: "domain", exponentformat: "none",
  });
  const data = [];
  const layout = { showlegend: false, annotations: [], margin: { t: 84, r: 8 }, uirevision: `${direction}` };
  panels.forEach(({ title, ...image }, panel) => {
    const suffix = panel ? "2" : "";
    const on = { xaxis: `x${suffix}`, yaxis: `y${suffix}` };
    const domain = panels.length === 1 ? [0, 1] : [[0, 0.475], [0.525, 1]][panel];
    const colorbar = {
      title: { text: title, side: "top" }, orientation: "h", thickness: 10, nticks: 6,
      x: (domain[0] + domain[1]) / 2, len: 0.4, y: 1.05, yanchor: "bottom", ypad: 0,
    };
    data.push({
      type: "heatmap", ...image, ...on, colorbar, x0: axes[across].first, dx: axes[across].step,
      y0: axes[down].first, dy: axes[down].step, hovertemplate: "%{z:.3~r} at %{x:.6~g}, %{y:.6~g}<extra></extra>",
    });
    data.push(...overlay.traces.map((trace) => ({ ...trace, ...on })));
    layout.annotations.push(...overlay.labels.map((label) => ({ ...label, xref: on.xaxis, yref: on.yaxis })));

    const x = { ...scale(across), domain, anchor: on.yaxis };
    const y = { ...scale(down), anchor: on.xaxis };
    if (panels.length > 1) x.title.standoff = 24; // on matched axes plotly may not leave room for the tick labels
    if (direction !== 2) y.range.reverse();
    if (panel) [x.matches, y.matches, y.title.text] = ["x", "y", ""];
    else if (direction === 2) [y.scaleanchor, y.scaleratio] = ["x", survey.binShape];
    Object.assign(layout, { [`xaxis${suffix}`]: x, [`yaxis${suffix}`]: y });
  });
  return { data, layout };
}

async function startViewer(panel) {
  const survey = await unpackJson(panel.dataset.survey);
  const control = (name) => document.getElementById(`viewer-${name}`);
  const sources = panel.querySelectorAll("script.volume");
  const volumes = new Map();
  // The position asked for along each axis, which outlasts a change of property. It starts at the first well.
  const wanted = survey.wells.length ? [...middle(survey.wells[0].path)] : [];
  let latest = 0;

  async function show(event) {
    const turn = ++latest;
    panel.ariaBusy = "true";
    const chosen = control("property").selectedIndex, direction = Number(control("direction").value);
    if (!volumes.has(chosen)) volumes.set(chosen, JSON.parse(sources[chosen].textContent));
    const volume = volumes.get(chosen);
    const cube = volume.cubes[volume.cubes.length > 1 ? direction : 0];
    const axis = cube.axes[direction], slider = control("position");
    if (event?.target === slider) wanted[direction] = valueAt(axis, Number(slider.value));
    const index = nearest(axis, wanted[direction] ?? valueAt(axis, axis.size / 2));
    const position = Number(valueAt(axis, index).toFixed(3));
    Object.assign(slider, { max: axis.size - 1, value: index, disabled: axis.size === 1 });
    const place = direction === 2 ? `${position} ${survey.unit}` : `${survey.titles[direction]} ${position}`;
    control("place").textContent = place;
    control("beside").disabled = !cube.layers.low;

    const codes = await (cube.codes ??= unpackCodes(cube));
    if (turn !== latest) return;
    const plane = (layer) => planeOf(volume, cube.axes, codes[layer], direction, index);
    const reach = axis.size > 1 ? Math.max(axis.step / 2, (axis.step * axis.size) / 50) : Infinity;
    const overlay = wellMarks(control("wells").checked ? survey.wells : [], direction, position, reach);
    if (control("horizons").checked) overlay.traces.unshift(...horizonTraces(survey, direction, position));
    const panels = panelsOf(volume, plane, cube.layers.low ? control("beside").value : "");
    const { data, layout } = figureOf(survey, cube.axes, direction, panels, overlay);
    control("caption").textContent = [
      volume.title.startsWith(volume.about) ? "" : `${volume.about.replace(/\.$/, "")}.`,
      volume.whole ? "Values are rounded" : "The volume is thinned and its values are rounded",
      "to fit this page: the full results are in volumes/.",
      overlay.labels.length && direction !== 2 ? "Wells near the section are projected onto it." : "",
    ].join(" ");
    await plot(control("plot"), data, layout, `${control("property").value} ${place}`);
    if (turn === latest) panel.ariaBusy = "false";
  }

  panel.addEventListener("input", show);
  await show();
}

document.querySelectorAll("#viewer-panel").forEach(startViewer);
