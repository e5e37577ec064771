// Lays out the space-time diagram: a line for the client, each server and each database.

import { short } from "./columns.js";
import { byId, show, svg } from "./dom.js";
import { drawColumn, drawSpans } from "./shapes.js";
import { spansOf } from "./spans.js";

const TOP = 22;
const SERVER_GAP = 58;
const DATABASE_GAP = 38;
const FOOT = 40;
const LETTER = 6.2;
const MIN_COLUMN = 30;
const MAX_STRETCH = 2.2;
const MIN_SCALE = 0.8;
const MAX_NAME = 14;

export function showDiagram(columns) {
  const lanes = lanesOf(columns.flatMap((column) => column.steps));
  const height = lanes.at(-1).y + FOOT;
  const nameWidth = Math.max(66, ...lanes.map((lane) => short(lane.name, MAX_NAME).length * 9 + 8));
  byId("lanes").style.width = `${nameWidth}px`;

  const needs = columns.map((column) =>
    Math.max(MIN_COLUMN, ...column.label.map((line) => line.length * LETTER + 7)));
  const needed = needs.reduce((total, need) => total + need, 0);
  // A story that nearly fits is drawn smaller, and a longer one scrolls.
  const fit = (byId("canvas").clientWidth - 1) / needed;
  const scale = fit < 1 && fit >= MIN_SCALE ? fit : 1;
  const room = (fit * needed) / scale;
  const stretch = Math.min(MAX_STRETCH, Math.max(1, room / needed));
  let left = 0;
  const places = needs.map((need) => {
    const width = need * stretch;
    left += width;
    return { x: left - width / 2, width };
  });

  const level = (role) => (name) => lanes.find((lane) => lane.role === role && lane.name === name).y;
  const grid = {
    places,
    height,
    width: Math.max(room, Math.floor(left)),
    client: TOP,
    server: level("server"),
    database: level("database"),
    servers: lanes.filter((lane) => lane.role === "server").map((lane) => lane.y),
  };
  const about = "The request's steps as arrows between the client, the servers and the databases. The table of steps has them in words.";
  const size = { width: grid.width * scale, height: height * scale, viewBox: `0 0 ${grid.width} ${height}` };
  show(byId("lanes"), svg("svg", { width: nameWidth, height: size.height },
    lanes.map((lane) => drawName(lane, lane.y * scale))));
  show(byId("canvas"), svg("svg", { ...size, role: "img", "aria-label": about },
    lanes.map(({ y }) => svg("line", { class: "lane", x1: 0, x2: grid.width, y1: y, y2: y })),
    drawSpans(spansOf(columns), grid),
    columns.map((column, index) => drawColumn(column, places[index], grid))));
}

/** Only those that took part, since a fleet may be large. */
function lanesOf(steps) {
  const named = (...fields) =>
    [...new Set(steps.flatMap((step) => fields.map((field) => step[field])))].filter(Boolean).sort();
  let y = TOP;
  return [
    { name: "client", y },
    ...named("member", "owner", "peer").map((name) => ({ role: "server", name, y: (y += SERVER_GAP) })),
    ...named("database").map((name, index) =>
      ({ role: "database", name, y: (y += index === 0 ? SERVER_GAP : DATABASE_GAP) })),
  ];
}

function drawName({ role, name }, y) {
  return [
    svg("text", { y: role ? y : y + 4 }, svg("title", {}, name), short(name, MAX_NAME)),
    role && svg("text", { class: "aside", y: y + 12 }, role),
  ];
}
