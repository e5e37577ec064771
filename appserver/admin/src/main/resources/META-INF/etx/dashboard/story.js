// The chosen request: its heading, its diagram, and the same steps in words.

import { columnsOf } from "./columns.js";
import { showDiagram } from "./diagram.js";
import { byId, empty, html, muted, show, table } from "./dom.js";
import { clock, count } from "./format.js";
import { keyOf } from "./keys.js";
import { badges } from "./outcomes.js";

let shown;
let columns = [];

export function showStory(story, chosen, wasSought) {
  byId("diagram").hidden = byId("legend").hidden = !story;
  if (!story) {
    show(byId("story-head"), html("h2", {}, "Request"), empty(whyNone(chosen, wasSought)));
    show(byId("steps"), empty("No request is chosen."));
    columns = [];
    return;
  }
  if (shown !== story.request) {
    shown = story.request;
    byId("canvas").scrollLeft = byId("steps").scrollTop = 0;
  }
  columns = columnsOf(story.steps);
  show(byId("story-head"),
    html("h2", {}, "Request", keyOf(story), html("span", {}, badges(story)),
      html("small", {}, `${count(story.attempts, "attempt")}, from ${clock(story.began_ms)}`)),
    story.beginning_lost && empty("Its first steps are missing: their server died or has forgotten them."),
    story.omitted > 0 && empty(`${count(story.omitted, "step")} in the middle are left out.`));
  showDiagram(columns);
  show(byId("steps"), table([
    ["Step", ([, number]) => muted(number), "number"],
    ["What happened", ([step]) => [html("strong", {}, step.member), ` ${step.text}`], "prose"],
    ["By its clock", ([step]) => muted(step.time ? clock(step.time, 3) : "–"), "number"],
  ], columns.flatMap((column) => column.steps.map((step) => [step, column.number]))));
}

function whyNone(chosen, wasSought) {
  if (!chosen) {
    return "A request's path across the client, the servers and the databases will be drawn here.";
  }
  return wasSought ? `The servers hold no step of request ${chosen}.` : "Looking…";
}

new ResizeObserver(() => columns.length > 0 && showDiagram(columns)).observe(byId("canvas"));
