// A failed request is reported beside the form, which keeps what was typed.
(() => {
  const show = (message) => (document.getElementById("error").textContent = message);
  addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
    const isSentence = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
    if (xhr.status === 431) show("This text is too long. Parse a part of it.");
    else show(isSentence ? xhr.responseText : `The workbench answered with error ${xhr.status}.`);
  });
  addEventListener("htmx:sendError", () => show("The workbench does not answer. Is it still running?"));
})();
