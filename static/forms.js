// Small comforts for the pages of a grammar. Every form works without them.
(() => {
  // The two file inputs of an import are alternatives, so a choice in one clears the other.
  const inputs = [...document.querySelectorAll("input[type=file]")];
  for (const input of inputs) {
    input.addEventListener("change", () => {
      for (const other of inputs) if (other !== input) other.value = "";
      document.getElementById("error").textContent = "";
    });
  }
  for (const time of document.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
  for (const link of document.querySelectorAll("input[readonly]")) link.addEventListener("focus", () => link.select());
})();
