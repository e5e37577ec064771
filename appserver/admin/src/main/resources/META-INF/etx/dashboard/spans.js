// What lasts for more than one step: attempts, prepared branches, and suspicions.

/** Each span has a lane, and the indexes of its first and last columns; no last if it goes on. */
export function spansOf(columns) {
  const attempts = new Map();
  const branches = new Map();
  const suspicions = [];
  columns.forEach((column, index) => {
    for (const step of column.steps) {
      followAttempt(step, index, attempts);
      followBranch(step, index, branches);
      followSuspicion(step, index, suspicions);
    }
  });
  return {
    attempts: [...attempts.values()].filter((attempt) => attempt.from !== undefined),
    branches: [...branches.values()],
    suspicions,
  };
}

function followAttempt(step, index, attempts) {
  if (!step.attempt) {
    return;
  }
  const attempt = attempts.get(step.attempt) ?? { lane: step.owner, number: attempts.size + 1 };
  attempts.set(step.attempt, attempt);
  if (step.kind === "started") {
    attempt.from = index;
  }
  if (step.attempt.startsWith(step.incarnation) && step.kind !== "found" && !attempt.over) {
    attempt.to = index;
    attempt.over = step.kind === "aborted";
  }
}

function followBranch(step, index, branches) {
  const id = `${step.attempt} ${step.database}`;
  const branch = branches.get(id);
  if (!branch && (step.kind === "in_doubt" || (step.kind === "vote" && step.detail === "yes"))) {
    branches.set(id, { lane: step.database, from: index });
  } else if (branch && (step.kind === "found" || (step.kind === "ack" && step.detail === "ok"))) {
    branch.to ??= index;
  }
}

/** A suspicion ends when its member is seen to act, as the same incarnation or the next. */
function followSuspicion(step, index, suspicions) {
  const open = (lane) => suspicions.find((each) => each.lane === lane && each.to === undefined);
  if (step.kind === "suspected" && !open(step.peer)) {
    suspicions.push({ lane: step.peer, from: index });
  }
  if (step.kind !== "gap" && open(step.member)?.from < index) {
    open(step.member).to = index;
  }
}
