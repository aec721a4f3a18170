// Making a permanent link to what the page shows.
import { destination, ready } from "./navigation.js";

const dialog = document.getElementById("share");

document.addEventListener("click", async ({ target }) => {
  if (target.dataset.share) {
    await ready();
    await htmx.ajax("POST", target.dataset.share, { target: dialog, source: dialog, values: destination() });
  } else if (target.id === "copy") {
    document.getElementById("permanent-link").select();
    // The newer clipboard API is missing on a classroom server, which has no HTTPS.
    target.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  }
});
dialog.addEventListener("htmx:afterSwap", () => dialog.showModal());
