// The parse page: the form, the links, and keeping the current things in view.
import { Canvas } from "./canvas.js";
import { go, onArrival, place, queryOf } from "./navigation.js";
import { pause } from "./stepper.js";

const form = document.getElementById("input");
const { grammar, text, parser } = form.elements;
const canvases = [...document.querySelectorAll("[data-picture]")].map((card) => new Canvas(card));
const enlarger = document.getElementById("enlarge");
let followedLink = "";

function fitTextBox() {
  text.style.height = "auto";
  text.style.height = `${text.scrollHeight + text.offsetHeight - text.clientHeight}px`;
}

function submit({ keepText = true } = {}) {
  const query = { grammar: grammar.value, ...(keepText && { text: text.value }) };
  if (parser.value !== "auto") query.parser = parser.value;
  if (grammar.value === place.query.grammar && !place.isNewest) query.version = place.query.version;
  if (place.query.by) query.by = place.query.by;
  pause();
  return go(query);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  // Out of the text box, the arrow keys step at once.
  if (text.value.trim()) document.querySelector(".tree-card .canvas").focus({ preventScroll: true });
  submit();
});
text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});
text.addEventListener("input", fitTextBox);
parser.addEventListener("change", () => submit({ keepText: Boolean(text.value.trim()) }));
grammar.addEventListener("change", () => submit({ keepText: Boolean(text.value.trim()) }));

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-go]");
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!link || event.defaultPrevented || (wantsNewTab && !link.getAttribute("href").startsWith("#"))) return;
  event.preventDefault();
  const query = queryOf(link);
  if (query.text !== place.query.text || link.closest(".examples")) text.value = query.text;
  followedLink = link.id;
  fitTextBox();
  pause();
  go(query);
});

document.addEventListener("change", ({ target }) => {
  if (target.id !== "part") return;
  const { path, step, open, ...query } = place.query;
  pause();
  go({ ...query, part: target.value });
});

function enlarge(isEnlarged) {
  enlarger.ariaPressed = String(isEnlarged);
  enlarger.closest(".card").classList.toggle("enlarged", isEnlarged);
  canvases[0].isUsersView = false;
}
enlarger.addEventListener("click", () => enlarge(enlarger.ariaPressed !== "true"));
document.addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false));

/** Scroll a list, but never the page. */
function keepInView(list, item) {
  if (!list || !item) return;
  const [outer, inner] = [list.getBoundingClientRect(), item.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    list.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }
}

function settle(request) {
  if (request && !("text" in request.query) && !text.value.trim()) text.value = place.query.text ?? "";
  fitTextBox();
  // An opened fold is gone, and the tree that it hung from takes its place.
  const opened = followedLink.startsWith("fold-") ? document.getElementById(followedLink.replace("fold", "tree")) : null;
  if (document.activeElement === document.body) opened?.focus({ preventScroll: true });
  followedLink = "";
  for (const canvas of canvases) canvas.update(opened);
  for (const list of document.querySelectorAll(".turns, .scrolls")) {
    keepInView(list, list.querySelector("[aria-current]") ?? list.querySelector(".highlight"));
  }
}

onArrival(settle);
settle();
