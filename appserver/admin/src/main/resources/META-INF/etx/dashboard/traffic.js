// Turns each incarnation's running totals into the cluster's rates and percentiles.

const WINDOW_MILLIS = 300_000;
const BIN_MILLIS = 4000;
const RECENT_BINS = 3;
const MIN_POINTS = 16;

const GROUPS = {
  committed: ["committed"],
  replayed: ["replayed"],
  refused: ["refused", "cancelled", "mismatch"],
  failed: ["failed", "damaged", "unavailable", "running", "deferred"],
};

/** Samples by incarnation. Those of a dead one stay, or its work would vanish from the charts. */
const lives = new Map();
let boundsMillis = [];

/** Takes in a report. Says whether it left a hole that the servers' own history could fill. */
export function record(traffic, now) {
  let holed = false;
  for (const { incarnation, samples, bounds_micros: bounds } of traffic) {
    boundsMillis = bounds.map((micros) => micros / 1000);
    const fresh = samples.map((sample) => ({ ...sample, at: now - sample.age_ms }));
    const older = (lives.get(incarnation) ?? []).filter((sample) => sample.at < fresh[0].at);
    holed ||= fresh.length === 1 && !(older.at(-1)?.at > now - 2 * BIN_MILLIS);
    lives.set(incarnation, [...older, ...fresh]);
  }
  for (const [incarnation, samples] of lives) {
    const kept = samples.filter((sample) => sample.at > now - WINDOW_MILLIS - BIN_MILLIS);
    if (kept.length) {
      lives.set(incarnation, kept);
    } else {
      lives.delete(incarnation);
    }
  }
  return holed;
}

/** A point for each finished stretch of time, and one for the last few together. */
export function summarize(now) {
  const last = Math.floor(now / BIN_MILLIS) - 1;
  const bins = new Map();
  for (const samples of lives.values()) {
    samples.slice(1).forEach((sample, index) => spread(samples[index], sample, bins));
  }
  const points = [];
  for (let index = last - WINDOW_MILLIS / BIN_MILLIS; index <= last; index++) {
    points.push({ at: (index + 1) * BIN_MILLIS, ...measure([bins.get(index)]) });
  }
  // A young cluster fills the chart with what it has, from a minute up.
  while (points.length > MIN_POINTS && points[0].rate === undefined) {
    points.shift();
  }
  const recent = Array.from({ length: RECENT_BINS }, (_, back) => bins.get(last - back));
  return { points, recent: measure(recent) };
}

/** Shares out what happened between two samples among the bins that lie between them. */
function spread(from, to, bins) {
  for (let index = Math.floor(from.at / BIN_MILLIS); index * BIN_MILLIS < to.at; index++) {
    const overlap = Math.min(to.at, (index + 1) * BIN_MILLIS) - Math.max(from.at, index * BIN_MILLIS);
    const share = (after, before) => (Math.max(0, after - before) * overlap) / (to.at - from.at || 1);
    const bin = bins.get(index) ?? { requests: {}, latency: to.latency.map(() => 0) };
    for (const [ending, total] of Object.entries(to.requests)) {
      bin.requests[ending] = (bin.requests[ending] ?? 0) + share(total, from.requests[ending]);
    }
    to.latency.forEach((total, bucket) => (bin.latency[bucket] += share(total, from.latency[bucket])));
    bins.set(index, bin);
  }
}

function measure(candidates) {
  const bins = candidates.filter(Boolean);
  if (!bins.length) {
    return {};
  }
  const seconds = (bins.length * BIN_MILLIS) / 1000;
  const perSecond = (endings) =>
    sum(bins.flatMap((bin) => endings.map((ending) => bin.requests[ending] ?? 0))) / seconds;
  const latency = bins[0].latency.map((_, bucket) => sum(bins.map((bin) => bin.latency[bucket])));
  return {
    ...Object.fromEntries(Object.entries(GROUPS).map(([group, endings]) => [group, perSecond(endings)])),
    rate: sum(latency) / seconds,
    p50: percentile(latency, 0.5),
    p99: percentile(latency, 0.99),
  };
}

function percentile(counts, fraction) {
  let left = sum(counts) * fraction;
  for (const [bucket, inside] of counts.entries()) {
    if (inside > 0 && left <= inside) {
      const low = boundsMillis[bucket - 1] ?? 0;
      return low + (((boundsMillis[bucket] ?? low) - low) * left) / inside;
    }
    left -= inside;
  }
  return undefined;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
