// Groups a request's steps into the diagram's columns, and says how each is drawn.

import { toneOf, wordFor } from "./outcomes.js";

const verdict = (detail) => (detail === "commit" ? "good" : "bad");
const reply = (detail, yes, no) => (detail === yes ? ["good", yes] : ["bad", no]);

/** By kind: a shape, a tone, and the lines of a label. */
const LOOKS = {
  received: (step) => ["call", "plain", step.detail === "execute" ? "request" : step.detail],
  answered: (step) => ["answer", toneOf(step.detail), ...wordFor(step.detail).split(" ")],
  replayed: (step) => ["answer", toneOf(step.detail), "replay", wordFor(step.detail)],
  started: () => ["mark", "work", "start"],
  sql: () => ["exchange", "work", "SQL"],
  computed: (step) => ["mark", "warn", "handler:", step.cause ? "failed" : step.detail],
  prepare: () => ["send", "work", "prepare"],
  vote: (step) => ["hear", ...reply(step.detail, "yes", "no")],
  proposed: (step) => ["register", "agree", "propose", step.detail],
  decided: (step) => ["mark", verdict(step.detail), "decided", step.detail],
  commit: () => ["send", "good", "commit"],
  commit_one_phase: () => ["send", "good", "one-phase", "commit"],
  rollback: () => ["send", "bad", "roll", "back"],
  store: (step) => ["send", "warn", "store", step.detail],
  ack: (step) => ["hear", ...reply(step.detail, "ok", "error")],
  found: () => ["hear", "good", "receipt"],
  in_doubt: () => ["hear", "warn", "in", "doubt"],
  aborted: (step) => ["mark", "bad", "abort", ...(step.cause?.split("_") ?? [])],
  cleaned: () => ["mark", "plain", "cleaned"],
  sealed: () => ["mark", "agree", "seal"],
  finished_by_hand: () => ["hear", "bad", "finished", "by hand"],
  settled: (step) => ["mark", verdict(step.detail), "settled", step.detail],
  suspected: (step) => ["mark", "bad", "suspect", short(step.peer, 9)],
  fenced: (step) => ["send", "bad", "fence", short(step.peer, 9)],
  retired: (step) => ["mark", "plain", "retire", short(step.peer, 9)],
  gap: (step) => ["gap", "plain", `${step.lost}`, step.lost === 1 ? "event lost" : "events lost"],
};

/** Generated names differ at their ends. */
export const short = (name, most) => (name.length > most ? `…${name.slice(1 - most)}` : name);

/** Cleaners do these again at every sweep until the branch is gone. */
const REPEATED = ["in_doubt", "proposed", "decided", "commit", "rollback", "ack", "found"];

/** Several servers may do these side by side. */
const SHARED = [...REPEATED, "suspected", "fenced", "retired"];

/**
 * Only neighbours share a column, so no step is drawn to the left of one that came before it.
 * A step that would add nothing to the picture is told only in words.
 */
export function columnsOf(steps) {
  const columns = [];
  const seen = new Set();
  for (const step of steps) {
    const deed = [step.incarnation, step.kind, step.attempt, step.database, step.detail].join();
    const silent = step.kind === "cleaned"
      || (step.kind === "computed" && step.detail === "commit")
      || (REPEATED.includes(step.kind) && seen.has(deed));
    seen.add(deed);
    const last = columns.at(-1);
    if (last && (silent || last.drawn.every((other) => alike(other, step)))) {
      last.steps.push(step);
      if (!silent) {
        last.drawn.push(step);
      }
    } else {
      const [shape, tone, ...label] = LOOKS[step.kind]?.(step) ?? ["mark", "plain", step.kind];
      columns.push({ number: columns.length + 1, shape, tone, label, steps: [step], drawn: [step] });
    }
  }
  return columns;
}

function alike(one, other) {
  const same = (field) => one[field] === other[field];
  return ["kind", "attempt", "detail", "peer"].every(same)
    && (same("member") ? !same("database") : SHARED.includes(one.kind));
}
