// The requests that this page has heard of. It keeps them for longer than a busy server does.

const MAX_KEPT = 400;

const known = new Map();

const id = (step) => `${step.incarnation}/${step.number}`;

export const find = (request) => known.get(request);

export function keep(stories, chosen) {
  for (const story of stories) {
    const before = known.get(story.request);
    // Once a server has forgotten how a request began, the copy from before tells more.
    if (!before || holdsBeginningOf(before, story)) {
      known.set(story.request, story);
    } else {
      known.set(story.request, joined(before, story));
    }
  }
  const all = newestFirst();
  for (const eventful of [true, false]) {
    all.filter((story) => story.eventful === eventful && story.request !== chosen)
      .slice(MAX_KEPT / 2)
      .forEach((story) => known.delete(story.request));
  }
}

export function matching(search, onlyEventful) {
  const text = search.toLowerCase();
  return newestFirst()
    .filter((story) => story.eventful || !onlyEventful)
    .filter((story) => !text || story.request === text || story.key?.toLowerCase().includes(text))
    .sort((one, other) => (other.key === search) - (one.key === search));
}

const newestFirst = () => [...known.values()].sort((one, other) => other.began_ms - one.began_ms);

function holdsBeginningOf(earlier, later) {
  const first = id(earlier.steps.find((step) => step.request));
  return later.steps.some((step) => id(step) === first);
}

/** Appends only what surely came afterwards: an unseen step may be one left out of the middle. */
function joined(earlier, later) {
  const seen = new Set(earlier.steps.map(id));
  const highest = new Map(earlier.steps.map((step) => [step.incarnation, step.number]));
  const fresh = later.steps
    .slice(later.steps.findLastIndex((step) => seen.has(id(step))) + 1)
    .filter((step) => step.number > (highest.get(step.incarnation) ?? 0));
  const steps = [...earlier.steps, ...fresh];
  if (steps.length > MAX_KEPT) {
    return later;
  }
  const final = ["committed", "refused", "failed", "cancelled", "damaged"].includes(earlier.outcome);
  return {
    ...earlier,
    key: earlier.key ?? later.key,
    outcome: final ? earlier.outcome : (later.outcome ?? earlier.outcome),
    attempts: new Set(steps.map((step) => step.attempt).filter(Boolean)).size,
    taken_over: earlier.taken_over || later.taken_over,
    eventful: earlier.eventful || later.eventful,
    steps,
  };
}
