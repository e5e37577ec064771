// Asks the server that served this page.

const TIMEOUT_MILLIS = 6000;

/** Rejects with an error whose message is a sentence for the operator. */
export async function ask(route, parameters) {
  const url = new URL(`dashboard/${route}?${new URLSearchParams(parameters)}`, location.href);
  // A page that was opened with credentials in its address may not fetch with them there.
  url.username = url.password = "";
  let response;
  let body;
  try {
    response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
    body = response.headers.get("Content-Type")?.includes("json") ? await response.json() : null;
  } catch {
    throw new Error("It does not answer. Open the dashboard on another server, or wait.");
  }
  if (response.ok && body) {
    return body;
  }
  if (response.status === 401) {
    throw new Error("It no longer takes this token. Reload the page to give another.");
  }
  throw new Error(body?.detail ?? `The answer was HTTP ${response.status}.`);
}

/**
 * Runs a task again and again, never twice at once, and not while the page is out of sight.
 * Returns a function that brings the next run forward.
 */
export function repeat(task, pauseMillis) {
  let wake = () => {};
  let wanted = false;
  const soon = () => {
    wanted = true;
    wake();
  };
  document.addEventListener("visibilitychange", soon);
  (async () => {
    for (;;) {
      wanted = false;
      if (!document.hidden) {
        await task().catch(reportError);
      }
      if (!wanted) {
        await new Promise((resolve) => setTimeout((wake = resolve), pauseMillis));
      }
    }
  })();
  return soon;
}
