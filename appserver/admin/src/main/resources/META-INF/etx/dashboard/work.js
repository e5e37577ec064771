// What is in flight or in doubt, and for how long.

import { byId, empty, show, table, toned } from "./dom.js";
import { duration, number } from "./format.js";
import { picker } from "./keys.js";

const MAX_ROWS = 50;
const SLOW_MILLIS = 2000;
const OVERDUE_MILLIS = 10_000;

function age({ age_ms: millis }) {
  const text = duration(millis);
  return millis < SLOW_MILLIS ? text : toned(millis < OVERDUE_MILLIS ? "warn" : "bad", text);
}

function list(id, items, total, column, otherwise) {
  const shown = items.slice(0, MAX_ROWS);
  const columns = [
    ["Key", (item) => picker(item), "clipped"],
    ["Owner", (item) => item.owner],
    column,
    ["For", age, "number"],
  ];
  show(byId(id),
    shown.length ? table(columns, shown) : empty(otherwise),
    total > shown.length && empty(`And ${number(total - shown.length)} more.`));
  // Rows come and go every second, and what lies below must not move with them.
  byId(id).style.minHeight = `${byId(id).offsetHeight}px`;
}

export function showWork(status) {
  list("in-flight", status.in_flight, status.in_flight_total,
    ["Phase", (item) => item.phase.replace("_", " ")], "No attempt is open.");
  const blind = status.databases.filter((database) => database.state === "down");
  list("in-doubt", status.in_doubt, status.in_doubt_total,
    ["Database", (item) => item.database],
    blind.length
      ? `None is known, but ${blind.map((database) => database.name).join(", ")} cannot be asked.`
      : "No branch is in doubt.");
}
