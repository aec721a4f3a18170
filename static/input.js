// The form of the parse page and the editor.
import { destination, go, onArrival, place } from "./navigation.js";
import "./share.js";
import { pause } from "./stepper.js";

const form = document.getElementById("input");
const { grammar, text, parser } = form.elements;

function fitTextBox() {
  text.style.height = "auto";
  text.style.height = `${text.scrollHeight + text.offsetHeight - text.clientHeight}px`;
}

function submit({ keepText = true } = {}) {
  const here = destination();
  const query = { grammar: grammar?.value ?? here.grammar, ...(keepText && { text: text.value }) };
  if (parser.value !== "auto") query.parser = parser.value;
  const kept = ["by", "why", "lesson", ...(query.grammar === here.grammar ? ["draft", place.keepsVersion && "version"] : [])];
  for (const key of kept) if (here[key]) query[key] = here[key];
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
grammar?.addEventListener("change", () => {
  // What the user typed is tried on the new grammar. An example gives way to one of its own.
  if (place.isExample && text.value === place.query.text) [text.value, parser.value] = ["", "auto"];
  submit({ keepText: Boolean(text.value.trim()) });
});

document.addEventListener("follow", ({ detail: query, target: link }) => {
  if (query.text !== place.query.text || link.closest(".examples, #lesson")) text.value = query.text;
  parser.value = query.parser ?? "auto";
  if (grammar) grammar.value = query.grammar;
  fitTextBox();
});

onArrival((request) => {
  if (!("text" in request.query) && !text.value.trim()) text.value = place.query.text ?? "";
  if (!request.isStep) fitTextBox();
});
fitTextBox();
