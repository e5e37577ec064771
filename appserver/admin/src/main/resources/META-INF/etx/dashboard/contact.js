// Says whether what the page shows is of now.

import { badge, byId, show } from "./dom.js";
import { clock, duration } from "./format.js";

const STALE_MILLIS = 4000;

let observer;
let heardAt;
let failure;
let title = "Etx";

export function heard(status) {
  observer = status.observer;
  heardAt = Date.now();
  failure = undefined;
  title = `${status.health} · ${status.cluster} · Etx`;
  showContact();
}

export function failed(error) {
  failure = error.message;
  showContact();
}

function showContact() {
  // One failed call is no news, and a call that hangs is, long before it fails.
  const stale = heardAt ? Date.now() - heardAt > STALE_MILLIS : failure !== undefined;
  document.body.classList.toggle("stale", stale);
  document.title = stale ? "no contact · Etx" : title;
  byId("lost").hidden = !stale || document.hidden;
  if (stale) {
    const what = heardAt
      ? `No news from server ${observer} since ${clock(heardAt)}: everything below is out of date.`
      : "Nothing has come from this server.";
    show(byId("lost"), `${what} ${failure ?? ""}`);
    show(byId("link"), badge("bad", heardAt ? `${duration(Date.now() - heardAt)} old` : "No contact"));
  } else if (heardAt) {
    show(byId("link"), badge("good", "Live"));
  }
}

setInterval(showContact, 1000);
