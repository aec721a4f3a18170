// Moving about the parse page. Every move is a new address, and changes some regions of the page.
import { showFailure } from "./errors.js";

const SLOW_AFTER = 400;
export const PAUSE_WHEN_BUSY = 1000;

const workbench = document.getElementById("workbench");
const listeners = [];
const holds = [];
let pending = null;
let queued = null;
let ahead = null;
let graphsAborter = new AbortController();
/** Of the address that the page is showing. */
let { search } = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
/** The HTML of each region, as it was last sent. */
const shown = new Map();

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

const addressOf = (query) => `${location.pathname}?${new URLSearchParams(query)}`;

function ask(url, graphs = place.graphs ?? "") {
  const headers = { "HX-Request": "true", "Graphs-Shown": graphs, "Bench-Shown": place.bench ?? "ds" };
  const aborter = new AbortController();
  const answer = fetch(url, { headers, signal: aborter.signal })
    .then(async (response) => ({ response, text: await response.text() }))
    .catch(() => null);
  return { url, aborter, answer };
}

/** Fetch the step that is likely to come next, while this one is being looked at. */
export function expect(query) {
  if (!pending) ahead = ask(addressOf(query));
}

// A slow reply never overwrites a newer one. A step waits for the step before it, so that a held
// key shows the tree growing; any other request aborts the one on its way.
export async function go(query, { isStep = false, replace = false } = {}) {
  const request = { query, isStep, replace };
  queued = pending && isStep ? request : null;
  if (queued) return;
  pending?.aborter.abort();
  graphsAborter.abort();
  const url = addressOf(query);
  pending = Object.assign(request, isStep && ahead?.url === url ? ahead : ask(url));
  ahead = null;
  workbench.ariaBusy = "true";
  const dimming = setTimeout(() => workbench.classList.add("slow"), SLOW_AFTER);
  const { response, text } = (await request.answer) ?? {};
  clearTimeout(dimming);
  if (pending !== request) return;
  if (response?.headers.has("HX-Redirect")) return location.assign(response.headers.get("HX-Redirect"));
  pending = null;
  workbench.classList.remove("slow");
  if (response?.ok) {
    history[replace || url === location.pathname + location.search ? "replaceState" : "pushState"](null, "", url + location.hash);
    search = location.search;
    patch(text);
    place = read();
  } else {
    showFailure(response?.status, response?.headers.get("Content-Type"), text);
    shown.delete("error");
  }
  if (place.graphs === "deferred") awaitGraphs((graphsAborter = new AbortController()).signal);
  for (const listener of listeners) listener(request);
  if (queued) await go(queued.query, queued);
  else workbench.ariaBusy = null;
}

/** A busy server leaves the graphs out. Unless a move brings them first, they are asked for alone. */
async function awaitGraphs(signal) {
  for (let pause = PAUSE_WHEN_BUSY; ; pause *= 2) {
    await new Promise((resume) => setTimeout(resume, pause));
    if (signal.aborted) return;
    const { response, text } = (await ask(addressOf(place.query), "awaited").answer) ?? {};
    if (signal.aborted) return;
    if (!response?.ok) continue;
    patch(text, (id) => id.endsWith("-graph"));
    place.graphs = text.match(/"graphs":"(\w+)"/)?.[1];
    return workbench.dispatchEvent(new Event("graphs"));
  }
}

/** Replace the regions that have changed. What had the focus gets it back. */
function patch(answer, isWanted = () => true) {
  const focused = document.activeElement.id;
  // Users' text is escaped, so these tags can only be the server's own.
  for (const [, id, html] of answer.matchAll(/<template data-region="([\w-]+)">([^]*?)<\/template>/g)) {
    if (!isWanted(id)) continue;
    if (shown.get(id) !== html) document.getElementById(id).innerHTML = html;
    shown.set(id, html);
  }
  if (focused && document.activeElement.id !== focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

// The address holds the state, so Back and Forward load it afresh, even if they came before this script.
const followAddress = () => location.search === search || location.reload();
addEventListener("popstate", followAddress);
followAddress();

/** The query of a link. Links leave out a long text, and say so by starting with "#?". */
export function queryOf(link) {
  const href = link.getAttribute("href");
  const query = Object.fromEntries(new URLSearchParams(href.slice(href.indexOf("?"))));
  return href.startsWith("#") ? { text: place.query.text, ...query } : query;
}
