// The servers, who suspects whom, and the databases.

import { badge, byId, html, muted, show, table, toned } from "./dom.js";
import { duration, number } from "./format.js";

const STATES = {
  ready: ["good", "Ready"],
  not_ready: ["warn", "Not ready"],
  silent: ["bad", "No answer"],
  up: ["good", "Up"],
  partial: ["warn", "Partly reachable"],
  down: ["bad", "Down"],
};

const state = (item) => badge(...STATES[item.state]);

const names = (list) => (list.length ? toned("bad", list.join(", ")) : muted("nobody"));

function suspicions({ suspects, out_of_touch: distant }) {
  if (!suspects) {
    return muted("–");
  }
  return [names(suspects), distant.length > 0 && toned("warn", ` (cannot hear ${distant.join(", ")})`)];
}

export function showCluster(status) {
  const name = (member) =>
    html("strong", { title: member.incarnation && `Incarnation ${member.incarnation}` }, member.name);
  const cutOff = status.registers === "etcd" ? "No lease" : "No majority";
  show(byId("members"), table([
    ["Name", name],
    ["State", (member) => (member.majority === false ? badge("bad", cutOff) : state(member))],
    ["Suspects", suspicions],
    ["Suspected by", (member) => names(member.suspected_by)],
    ["Registers", (member) => number(member.open_registers), "number"],
    ["Up for", (member) => duration(member.uptime_ms), "number"],
  ], status.members));

  show(byId("databases"), table([
    ["Name", (database) => [html("strong", {}, database.name), database.home && muted(" home")]],
    ["State", state],
    ["Out of reach of", (database) => names(database.unreachable_from)],
    ["In doubt", (database) => number(database.in_doubt), "number"],
  ], status.databases));
}
