// How a request's outcome is worded and coloured.

import { badge } from "./dom.js";

const TONES = { committed: "good", refused: "warn", cancelled: "plain", not_found: "plain" };
const WORDS = { not_found: "not stored", running: "still running", mismatch: "key reused" };

export const toneOf = (outcome) => TONES[outcome] ?? "bad";

export const wordFor = (outcome) => WORDS[outcome] ?? outcome.replaceAll("_", " ");

export const badges = (story) => [
  story.outcome ? badge(toneOf(story.outcome), wordFor(story.outcome)) : badge("plain", "no answer yet"),
  story.taken_over && badge("agree", "fail-over"),
];
