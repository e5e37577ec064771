// The throughput and latency charts.

import uPlot from "./uplot/uPlot.esm.js";
import { byId, empty } from "./dom.js";
import { clock, duration, number } from "./format.js";

const HEIGHT = 146;
const FONT = "11px system-ui, sans-serif";
const darkness = matchMedia("(prefers-color-scheme: dark)");

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** A line is a field of a point, a label and a colour. Returns the function that shows points. */
function chart(id, format, lines) {
  const box = byId(id);
  const nothing = empty("No request in the last five minutes.");
  const size = () => ({ width: box.clientWidth, height: HEIGHT });
  let points = [];
  let plot;

  const data = () => [
    points.map((point) => point.at / 1000),
    ...lines.map(([field]) => points.map((point) => point[field] ?? null)),
  ];
  // With no cursor on the chart, its legend shows the latest point.
  const legend = (write) => (self, value, series, index) =>
    write(index == null ? self.data[series]?.at(-1) : value);
  const axis = { font: FONT, ticks: { show: false } };

  function build() {
    plot?.destroy();
    const ink = { ...axis, stroke: colour("muted"), grid: { stroke: colour("line"), width: 1 } };
    plot = new uPlot({
      ...size(),
      padding: [8, 26, 0, 0],
      cursor: { y: false, drag: { x: false } },
      scales: { y: { range: (self, low, high) => [0, high > 0 ? high * 1.1 : 1] } },
      axes: [
        { ...ink, size: 24, space: 70, incrs: [15, 30, 60, 120], values: times },
        { ...ink, size: 64, space: 28, values: (self, ticks) => ticks.map(format) },
      ],
      series: [
        { label: "At", value: legend((seconds) => (seconds ? clock(seconds * 1000) : "–")) },
        ...lines.map(([, label, tone], index) => ({
          label,
          value: legend(format),
          stroke: colour(tone),
          fill: index === 0 ? `${colour(tone)}18` : undefined,
          // Lines of nothing but zeros would cover the axis in the colour of errors.
          paths: (self, series, ...range) =>
            (self.data[series].some(Boolean) ? uPlot.paths.linear()(self, series, ...range) : null),
          width: index === 0 ? 2 : 1.5,
          points: { show: false, filter: lonely, size: 5, fill: colour(tone) },
        })),
      ],
    }, data(), box);
  }

  build();
  box.append(nothing);
  darkness.addEventListener("change", build);
  new ResizeObserver(() => plot.setSize(size())).observe(box);
  return (latest) => {
    points = latest;
    nothing.hidden = points.some((point) => point.rate > 0);
    plot.setData(data());
  };
}

const times = (plot, ticks) => ticks.map((seconds) => clock(seconds * 1000));

/** A value with no neighbour makes no line, so it gets a dot. */
function lonely(plot, series) {
  const values = plot.data[series];
  const found = [...values.keys()].filter(
    (index) => values[index] > 0 && values[index - 1] == null && values[index + 1] == null);
  return found.length ? found : null;
}

const charts = [
  chart("throughput", number, [
    ["committed", "Committed", "good"],
    ["replayed", "Replayed", "accent"],
    ["refused", "Refused", "warn"],
    ["failed", "Errors", "bad"],
  ]),
  chart("latency", duration, [
    ["p50", "Median", "accent"],
    ["p99", "99th percentile", "agree"],
  ]),
];

export const showCharts = (points) => charts.forEach((showPoints) => showPoints(points));
