// Shows a request's key, which is a user's text.

import { html } from "./dom.js";

const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Spells out what is invisible or would reorder its neighbours, so that no key passes for another. */
function spelt(key) {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return key.replace(UNSEEN, (found) => found.split("").map(escape).join(""));
}

/** The key, or the request's id if the key is not known. */
export function keyOf({ key, request }) {
  return key == null
    ? html("span", { class: "key", title: "The key is not known" }, `id ${request}`)
    : html("bdi", { class: "key", dir: "ltr", title: spelt(key) }, spelt(key));
}

export function picker(item, chosen) {
  const attributes = { class: "pick", "data-request": item.request, "aria-pressed": chosen };
  return html("button", attributes, keyOf(item));
}
