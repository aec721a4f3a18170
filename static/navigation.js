// Moving about the parse page. Every move is a new address, fetched through htmx.
const workbench = document.getElementById("workbench");
const listeners = [];
const holds = [];
let pending = null;
let queued = null;

/** What the server last said: the address as a query, the step, and the stops of each grain. */
export let place = read();

function read() {
  return JSON.parse(document.querySelector("#place data").value);
}

export function onArrival(listener) {
  listeners.push(listener);
}

/** The editor names work that has to end before the address says all that the page shows. */
export function holdWhile(work) {
  holds.push(work);
}

export const ready = () => Promise.all(holds.map((work) => work()));

/** Whether a parse or a path is on its way, so that the stops on the page are out of date. */
export function isLeaving() {
  return pending !== null && !pending.isStep;
}

/** The query that the page is showing, or will be when the request on its way is answered. */
export function destination() {
  return (queued ?? pending)?.query ?? place.query;
}

// A slow reply never overwrites a newer one. A step waits for the step before it, so that a held
// key shows the tree growing; any other request aborts the one on its way (hx-sync).
export async function go(query, { isStep = false, replace = false } = {}) {
  const request = { query, isStep, replace };
  queued = pending && isStep ? request : null;
  if (queued) return;
  const url = `${location.pathname}?${new URLSearchParams(query)}`;
  const history = replace || url === location.pathname + location.search ? "replace" : "push";
  const headers = { "Graphs-Shown": read().graphs ?? "", "Bench-Shown": place.bench ?? "ds" };
  pending = request;
  workbench.setAttribute("aria-busy", "true");
  // An aborted or failed request rejects; errors.js tells the user of the failures.
  await htmx.ajax("GET", url, { source: workbench, swap: "none", headers, [history]: url + location.hash }).catch(() => {});
  if (pending !== request) return;
  pending = null;
  place = read();
  for (const listener of listeners) listener(request);
  if (queued) await go(queued.query, queued);
  else workbench.removeAttribute("aria-busy");
}

/** The query of a link. Links leave out a long text, and say so by starting with "#?". */
export function queryOf(link) {
  const href = link.getAttribute("href");
  const query = Object.fromEntries(new URLSearchParams(href.slice(href.indexOf("?"))));
  return href.startsWith("#") ? { text: place.query.text, ...query } : query;
}
