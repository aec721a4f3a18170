// The form of the page that shows a sentence under two grammars.
import { go, place } from "./navigation.js";
import { pause } from "./stepper.js";

const form = document.getElementById("input");

function submit() {
  const query = { ...Object.fromEntries(new FormData(form)), by: "word" };
  // A version or a draft belongs to the first grammar.
  for (const key of ["version", "draft"]) if (place.query[key] && query.grammar === place.query.grammar) query[key] = place.query[key];
  pause();
  go(query);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  // Out of the text box, the arrow keys step at once.
  document.querySelector(".canvas").focus({ preventScroll: true });
  submit();
});
form.addEventListener("change", ({ target }) => target.matches("select") && submit());
