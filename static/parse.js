// The parse page and its like: the links, and keeping the current things in view.
import { Canvas } from "./canvas.js";
import { go, onArrival, PAUSE_WHEN_BUSY, place, queryOf } from "./navigation.js";
import { pause } from "./stepper.js";

const PAUSE_BEFORE_FILLING = document.getElementById("editor") ? 800 : 250;

const canvases = [...document.querySelectorAll("[data-picture]")].map((card) => new Canvas(card));
const enlarger = document.getElementById("enlarge");
let followedLink = "";

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-go]");
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!link || event.defaultPrevented || (wantsNewTab && !link.getAttribute("href").startsWith("#"))) return;
  event.preventDefault();
  const query = { ...(link.matches(".fold") && { step: place.step }), ...queryOf(link) };
  link.dispatchEvent(new CustomEvent("follow", { detail: query, bubbles: true }));
  followedLink = link.id;
  pause();
  go(query);
});

document.addEventListener("change", ({ target }) => {
  if (target.id !== "part") return;
  const { path, step, open, ...query } = place.query;
  pause();
  go({ ...query, part: target.value });
});

const about = document.getElementById("about");
about?.addEventListener("click", ({ target }) => {
  if (target.closest(".examples a, #more-examples")) about.classList.toggle("all", target.id === "more-examples" && !about.classList.contains("all"));
});

const above = new ResizeObserver(() => canvases[0].measureTop());
for (const part of document.querySelectorAll("#input, #about")) above.observe(part);

function enlarge(isEnlarged) {
  enlarger.ariaPressed = String(isEnlarged);
  enlarger.closest(".card").classList.toggle("enlarged", isEnlarged);
  canvases[0].isUsersView = false;
}
enlarger?.addEventListener("click", () => enlarge(enlarger.ariaPressed !== "true"));
document.addEventListener("keydown", (event) => event.key === "Escape" && enlarger && enlarge(false));

/** Scroll a list, but never the page. */
function keepInView(list, item) {
  if (!list || !item) return;
  const [outer, inner] = [list.getBoundingClientRect(), item.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    list.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }
}

/** The graphs are the same at every step of a path, so only this mark moves. */
function markCurrent() {
  for (const node of document.querySelectorAll(".graph .current")) mark(node, false);
  for (const node of place.current.map((id) => document.getElementById(id))) if (node) mark(node, true);
}

function mark(node, isCurrent) {
  node.classList.toggle("current", isCurrent);
  node.tabIndex = isCurrent ? 0 : -1;
  node.ariaCurrent = isCurrent ? "step" : null;
}

// Next words and fragments cost more than a step, so they are asked for once the user has paused.
let filled = null;
let filling = new AbortController();
function fillInLater() {
  filling.abort();
  const { signal } = (filling = new AbortController());
  const panels = [...document.querySelectorAll("#panels [data-source]")];
  // The steps within one word have the same next words.
  const known = panels.find(({ dataset }) => dataset.key && dataset.key === filled?.dataset.key);
  if (known && known !== filled) known.replaceChildren(...filled.cloneNode(true).childNodes);
  setTimeout(async () => {
    for (const panel of signal.aborted ? [] : panels.filter((panel) => panel !== known)) {
      const request = fetch(panel.dataset.source, { method: "POST", body: new URLSearchParams(place.query), signal });
      const response = await request.catch(() => null);
      if (response?.status === 202) return setTimeout(() => signal.aborted || fillInLater(), PAUSE_WHEN_BUSY);
      panel.innerHTML = response?.ok ? await response.text().catch(() => "") : "";
      if (panel.dataset.key && panel.innerHTML) filled = panel;
    }
  }, PAUSE_BEFORE_FILLING);
}
document.addEventListener("beforeinput", () => document.activeElement.closest("#editor") && filling.abort());

function settle() {
  markCurrent();
  fillInLater();
  // An opened fold is gone, and the tree that it hung from takes its place.
  const opened = followedLink.startsWith("fold-") ? document.getElementById(followedLink.replace("fold", "tree")) : null;
  if (document.activeElement === document.body) opened?.focus({ preventScroll: true });
  followedLink = "";
  about?.classList.toggle("cut", about.querySelector(".examples")?.scrollHeight > 30);
  for (const canvas of canvases) canvas.update(opened);
  for (const list of document.querySelectorAll(".turns, #panels .scrolls")) {
    keepInView(list, list.querySelector("[aria-current]") ?? list.querySelector(".highlight"));
  }
}

document.getElementById("workbench").addEventListener("graphs", () => {
  markCurrent();
  for (const canvas of canvases.slice(1)) canvas.update(null);
});

onArrival(settle);
settle();
