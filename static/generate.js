// The form of the generation page, and editing a node of the goal.
import { destination, go, onArrival, place } from "./navigation.js";
import "./share.js";
import { pause } from "./stepper.js";

const PAUSE_BEFORE_DRAWING = 200;
const form = document.getElementById("request");
const { grammar, source, text, search } = form.elements;
let drawing;

/** The goal is the sentence's while there is one. Typing a goal clears the sentence. */
function ask(changes = {}, options = {}) {
  const { version, draft, by, reading, source: before } = destination();
  const query = { version, draft, by, ...Object.fromEntries(new FormData(form)), ...changes };
  if (source.value.trim()) Object.assign(query, { text: "", reading: source.value === before ? reading : "" });
  const given = Object.entries(query).filter(([name, value]) => value || (name === "text" && !source.value.trim()));
  clearTimeout(drawing);
  pause();
  go(Object.fromEntries(given), options);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  document.querySelector("#tree").parentElement.focus({ preventScroll: true });
  ask();
});
text.addEventListener("input", () => {
  source.value = "";
  clearTimeout(drawing);
  drawing = setTimeout(() => ask({ search: "none" }, { replace: true }), PAUSE_BEFORE_DRAWING);
});
text.addEventListener("keydown", (event) => {
  // A formula is one line, so Enter can send it. A tree needs Enter for its lines.
  const sends = event.ctrlKey || event.metaKey || !(event.shiftKey || /^\s*\d/.test(text.value));
  if (event.key === "Enter" && sends && !event.isComposing) event.preventDefault(), form.requestSubmit();
});
search.addEventListener("change", () => ask());
grammar.addEventListener("change", () => location.assign(`?${new URLSearchParams({ grammar: grammar.value })}`));

document.getElementById("node").addEventListener("submit", (event) => {
  event.preventDefault();
  const { step, tree, open, ...query } = place.query;
  go({ ...query, search: search.value, ...Object.fromEntries(new FormData(event.target, event.submitter)) });
});

onArrival(({ query, isStep }) => {
  // The text is the user's own unless the server has just worked it out.
  if (!("text" in query) || "labels" in query) text.value = place.goal;
  if ("labels" in query) source.value = place.query.source ?? "";
  if (!isStep) document.getElementById("labels")?.focus({ preventScroll: true });
});
