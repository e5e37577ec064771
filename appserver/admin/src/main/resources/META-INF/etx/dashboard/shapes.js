// Draws the diagram's arrows, marks and bars.

import { svg } from "./dom.js";

const SLANT = 13;
const LINE_HEIGHT = 12;

const dot = (x, y) => svg("circle", { class: "dot", cx: x, cy: y, r: 3.2 });

const bar = (style, x1, x2, y) => svg("line", { class: style, x1, x2, y1: y, y2: y });

function arrow(x1, y1, x2, y2) {
  const degrees = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
  const transform = `translate(${x2} ${y2}) rotate(${degrees})`;
  return [
    svg("line", { class: "arrow", x1, y1, x2, y2 }),
    svg("path", { class: "tip", d: "M-2 0l-8 3.4v-6.8z", transform }),
  ];
}

/** By shape, given the middle of the column, the server's line and the database's. */
const SHAPES = {
  call: (x, y, far, grid) => [arrow(x - SLANT, grid.client, x, y), dot(x, y)],
  answer: (x, y, far, grid) => [arrow(x, y, x + SLANT, grid.client), dot(x, y)],
  send: (x, y, far) => [arrow(x, y, x + SLANT, far), dot(x, y)],
  hear: (x, y, far) => [arrow(x - SLANT, far, x, y), dot(x, y)],
  exchange: (x, y, far) => [arrow(x - 6, y, x, far), arrow(x, far, x + 6, y)],
  mark: (x, y) => dot(x, y),
  gap: (x, y) => svg("rect", { class: "gap", x: x - 22, y: y - 6, width: 44, height: 12, rx: 3 }),
  register(x, y, far, { servers }) {
    const height = servers.at(-1) - servers[0] + 16;
    return [
      svg("rect", { class: "register", x: x - 6, y: servers[0] - 8, width: 12, height, rx: 6 }),
      dot(x, y),
    ];
  },
};

export function drawColumn(column, { x, width }, grid) {
  const levels = [...new Set(column.drawn.map((step) => grid.server(step.member)))];
  const words = column.steps.map((step) => `${step.member} ${step.text}`).join("\n");
  return svg("g", { class: column.tone, "data-kind": column.drawn[0].kind },
    svg("title", {}, words),
    svg("rect", { class: "column", x: x - width / 2, width, height: grid.height }),
    column.drawn.map((step) => {
      const y = grid.server(step.member);
      return SHAPES[column.shape](x, y, step.database ? grid.database(step.database) : y, grid);
    }),
    levels.map((y) => drawLabel(column, x, y)),
    svg("text", { class: "aside", x, y: grid.height - 10 }, column.number));
}

/** On the side of the server's line that the column's arrows leave free. */
function drawLabel({ label, shape }, x, y) {
  const below = shape === "call" || shape === "answer";
  const first = below ? y + 18 : y - 11 - (label.length - 1) * LINE_HEIGHT;
  return label.map((line, index) => svg("text", { x, y: first + index * LINE_HEIGHT }, line));
}

export function drawSpans({ attempts, branches, suspicions }, grid) {
  const at = (index, shift = 0) => (index === undefined ? grid.width : grid.places[index].x + shift);
  return [
    suspicions.map(({ lane, from, to }) => {
      const [x, y] = [at(from), grid.server(lane)];
      return [
        bar("erased", x, at(to), y),
        bar("suspected", x, at(to), y),
        svg("path", { class: "cross", d: `M${x - 6} ${y - 6}l12 12m0 -12l-12 12` }),
      ];
    }),
    branches.map(({ lane, from, to }) =>
      bar("prepared", at(from, -SLANT), at(to, -SLANT), grid.database(lane))),
    attempts.map(({ lane, from, to, number }) => [
      bar("running", at(from), at(to), grid.server(lane)),
      svg("text", { class: "attempt", x: at(from, -8), y: grid.server(lane) + 17 }, `#${number}`),
    ]),
  ];
}
