// Stock, pools and reservoirs over time. Steps are sorted [time, value] pairs that begin at time 0.

const MOST_SHOWN_AT_ONCE = 4;
const SHOWN_WITH_A_CHOICE = 3;

const valueAt = (steps, time) => steps[Math.max(firstWhere(steps, ([from]) => from > time) - 1, 0)][1];
const peak = (steps) => steps.reduce((most, [time, value]) => (time <= data.end ? Math.max(most, value) : most), 0);

function addLevelChart(parent, { name, steps, limit }) {
  const lines = limit ? [steps, limit] : [steps];
  const times = [...new Set([...lines.flat().map(([time]) => time), everything.max])].sort((a, b) => a - b);
  const highest = Math.max(...lines.map(peak), 1);
  const stepped = { paths: uPlot.paths.stepped({ align: 1 }), points: { show: false } };
  return addChart(parent, {
    height: 76,
    margin: 8,
    values: [times, ...lines.map((line) => times.map((time) => valueAt(line, time)))],
    series: [
      { ...stepped, stroke: ACCENT, fill: "rgba(119, 170, 221, 0.45)" },
      { ...stepped, stroke: INK, dash: [5, 4] },
    ].slice(0, lines.length),
    yScale: { range: [0, highest] },
    yAxis: {
      stroke: FAINT,
      grid: { stroke: GRID, width: 1 },
      splits: () => [0, highest],
      values: (chart, marks) => marks.map((mark) => (mark < 1e6 ? numberText : shortNumberText)(mark)),
    },
    find: ({ time }) => {
      const facts = [
        ["at", timeText(Math.floor(time))],
        ["level", numberText(valueAt(steps, time))],
      ];
      return { title: name, facts: limit ? [...facts, ["limit", numberText(valueAt(limit, time))]] : facts };
    },
  });
}

// One chart, with a menu of the group's other series where there are too many to show them all.
function addLevelPanel(series, first, hasChoice) {
  const [note, plot] = [element("small"), element("div")];
  const menu = element("select", { ariaLabel: "What to plot" });
  if (hasChoice) series.forEach(({ name }, index) => menu.add(new Option(name, index, false, index === first)));
  byId("levels").append(element("div", { className: "caption" }, hasChoice ? menu : series[first].name, note), plot);
  let chart = null;
  const show = (shown) => {
    charts.delete(chart);
    chart?.destroy();
    chart = addLevelChart(plot, shown);
    note.textContent = `peak ${numberText(peak(shown.steps))}${shown.limit ? "; the dashed line is the limit" : ""}`;
  };
  menu.addEventListener("change", () => show(series[menu.value]));
  show(series[first]);
}

function setUpLevels() {
  for (const { title, series } of data.levels) {
    byId("levels").append(element("h2", {}, title));
    const hasChoice = series.length > MOST_SHOWN_AT_ONCE;
    const count = hasChoice ? SHOWN_WITH_A_CHOICE : series.length;
    for (let index = 0; index < count; index++) addLevelPanel(series, index, hasChoice);
  }
}
