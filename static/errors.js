// A failed request is reported beside the form, which keeps what was typed.

/** With no status, there was no answer at all. */
export function showFailure(status, type, text) {
  const known = { undefined: "The workbench does not answer. Is it still running?", 431: "This text is too long. Parse a part of it." };
  const said = type?.startsWith("text/plain") ? text : `The workbench answered with error ${status}.`;
  document.getElementById("error").textContent = known[status] ?? said;
}

addEventListener("htmx:responseError", ({ detail: { xhr } }) => showFailure(xhr.status, xhr.getResponseHeader("Content-Type"), xhr.responseText));
addEventListener("htmx:sendError", () => showFailure());
