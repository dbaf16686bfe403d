// Draws each <figure> from the JSON inside it. Lines differ in dashes too, so they read without colour vision.
"use strict";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = [[], [10, 5], [2, 4], [12, 4, 2, 4]];
const LEGEND_DASHES = ["solid", "dashed", "dotted", "double"];
const HEIGHT = 300;
const LOGARITHMIC_SPREAD = 300;

const shown = (value) => (value == null ? "" : value.toLocaleString("en", { maximumSignificantDigits: 7 }));
const shortName = (name) => (name ?? "").split("/").pop().replace(/\.pl$/, "").slice(0, 24);

function series(name, index, stepped) {
  const colour = COLOURS[index % COLOURS.length];
  return {
    label: name,
    stroke: colour,
    width: 2,
    dash: DASHES[index % DASHES.length],
    spanGaps: stepped,
    value: (_, value) => shown(value),
    points: { show: !stepped, size: 7, fill: colour },
    ...(stepped && { paths: uPlot.paths.stepped({ align: 1 }) }),
  };
}

// uPlot wants one list of x for all lines. A line in steps keeps its last value; markers leave gaps.
function columns(lines, xs, stepped) {
  return lines.map(([, points]) => {
    const known = new Map(points);
    let last = null;
    return xs.map((x) => (last = known.get(x) ?? (stepped ? last : null)));
  });
}

function draw(figure) {
  const chart = JSON.parse(figure.firstElementChild.textContent);
  const names = chart.categories;
  const points = chart.lines.flatMap(([, line]) => line);
  const xs = names ? names.map((_, index) => index) : [...new Set([0, ...points.map(([x]) => x)])].sort((a, b) => a - b);
  const ys = points.map(([, y]) => y).sort((a, b) => a - b);
  const logarithmic = names && ys[0] > 0 && ys.at(-1) / ys[0] > LOGARITHMIC_SPREAD;
  const byName = names && {
    incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000],
    space: 110,
    values: (_, ticks) => ticks.map((tick) => shortName(names[tick])),
  };
  const options = {
    width: figure.clientWidth,
    height: HEIGHT,
    legend: { markers: { dash: (_, index) => LEGEND_DASHES[(index - 1) % DASHES.length] } },
    scales: {
      x: { time: false, ...(names && { range: [-0.5, names.length - 0.5] }) },
      y: { distr: logarithmic ? 3 : 1 },
    },
    axes: [
      { label: chart.x_label, ...byName },
      { label: chart.y_label + (logarithmic ? " (log scale)" : ""), size: 80 },
    ],
    series: [
      { label: chart.x_label, value: (_, x) => (names ? (names[x] ?? "") : shown(x)) },
      ...chart.lines.map(([name], index) => series(name, index, !names)),
    ],
  };
  const plot = new uPlot(options, [xs, ...columns(chart.lines, xs, !names)], figure);
  addEventListener("resize", () => plot.setSize({ width: figure.clientWidth, height: HEIGHT }));
}

document.querySelectorAll("figure").forEach(draw);
