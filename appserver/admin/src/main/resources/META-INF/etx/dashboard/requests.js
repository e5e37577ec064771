// The list of recent requests, its search, and the choice of one.

import { byId, empty, muted, show, table } from "./dom.js";
import { clock, duration } from "./format.js";
import { picker } from "./keys.js";
import { find, keep, matching } from "./library.js";
import { badges } from "./outcomes.js";
import { ask, repeat } from "./server.js";
import { showStory } from "./story.js";

const MAX_ROWS = 50;
const POLL_MILLIS = 1500;

const list = byId("requests");
const search = byId("search");
const eventful = byId("eventful");

let chosen = /^#[0-9a-f-]{36}$/.test(location.hash) ? location.hash.slice(1) : undefined;
let picked = chosen !== undefined;
let listed = [];
/** What the server was last asked, to tell "nothing" from "not asked yet". */
let asked = {};
let trouble;

function showList() {
  const held = listed.length > 0 && list.matches(":hover, :has(:focus-visible)");
  byId("held").hidden = !held;
  listed = held
    ? listed.map((story) => find(story.request) ?? story)
    : matching(search.value, eventful.checked).slice(0, MAX_ROWS);
  show(list, listed.length === 0 ? empty(whyEmpty()) : table([
    ["Key", (story) => picker(story, story.request === chosen), "clipped"],
    ["Outcome", badges],
    ["Attempts", (story) => story.attempts, "number"],
    ["Took", (story) => duration(story.took_micros && story.took_micros / 1000), "number"],
    ["At", (story) => muted(clock(story.began_ms)), "number"],
  ], listed));
}

function whyEmpty() {
  if (trouble || asked.search !== search.value) {
    return trouble ?? "Looking…";
  }
  if (search.value) {
    return "No recent request matches. Servers keep only their latest events; for an older key, run etx outcome.";
  }
  return eventful.checked ? "No recent request had trouble." : "No request yet. Each appears here as it arrives.";
}

function showAll() {
  // Until someone chooses, show what most needs explaining.
  if (!picked) {
    chosen = matching("", true)[0]?.request ?? chosen ?? matching("", false)[0]?.request;
  }
  showList();
  showStory(find(chosen), chosen, asked.chosen === chosen);
}

function refilter() {
  listed = [];
  showList();
}

export function followRequests() {
  const askSoon = repeat(async () => {
    const question = { search: search.value, chosen: chosen ?? "" };
    try {
      keep((await ask("stories", question)).stories, chosen);
      asked = question;
      trouble = undefined;
    } catch (error) {
      trouble = `The server could not be asked. ${error.message}`;
    }
    showAll();
  }, POLL_MILLIS);

  eventful.addEventListener("change", refilter);
  search.addEventListener("input", () => {
    refilter();
    askSoon();
  });
  const choose = (request) => {
    chosen = request;
    picked = true;
    history.replaceState(null, "", `#${request}`);
    showAll();
    askSoon();
    byId("story").scrollIntoView({ block: "nearest" });
  };
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && listed.length > 0) {
      choose(listed[0].request);
    }
  });
  document.addEventListener("click", (event) => {
    const request = event.target.closest("button.pick")?.dataset.request;
    if (request) {
      // After the click, so that the button is no longer pressed and may be drawn again.
      setTimeout(choose, 0, request);
    }
  });
}
