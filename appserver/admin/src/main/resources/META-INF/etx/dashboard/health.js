// The verdict and the four figures at the top.

import { byId, html, show, toned } from "./dom.js";
import { count, duration, number } from "./format.js";

const VERDICTS = {
  healthy: ["good", "Healthy"],
  degraded: ["warn", "Degraded, but taking requests"],
  down: ["bad", "Down: no server in reach takes requests"],
};

export function showHealth(status, recent) {
  const [tone, verdict] = VERDICTS[status.health];
  const servers = count(status.members.length, "server");
  const databases = count(status.databases.length, "database");
  const lines = status.problems.length ? status.problems : [`All is well with ${servers} and ${databases}.`];
  byId("health").className = `card ${tone}`;
  show(byId("verdict"),
    html("h2", {}, verdict),
    html("ul", {},
      lines.map((line) => html("li", {}, line)),
      status.notices.map((line) => html("li", {}, toned("warn", line)))));

  show(byId("cluster"), status.cluster);
  show(byId("viewpoint"), `${status.registers} registers, seen from ${status.observer}`);
  show(byId("rate"), number(recent.rate));
  show(byId("slow"), duration(recent.p99));
  show(byId("flying"), number(status.in_flight_total));
  show(byId("doubted"), number(status.in_doubt_total));
}
