// From a page with no parse of its own, Parse and Edit lead back to the input that this tab was on.
(() => {
  const links = [...document.querySelectorAll("#pages[data-resumes] [data-carries]")];
  if (document.querySelector("#pages [data-carries][aria-current]")) {
    addEventListener("pagehide", () => sessionStorage.setItem("parse", location.search));
  }
  const last = new URLSearchParams(sessionStorage.getItem("parse") ?? "");
  // A version may have been saved or restored since.
  last.delete("version");
  for (const link of links) {
    if ([null, last.get("grammar")].includes(new URLSearchParams(link.search).get("grammar"))) link.search = last;
  }
})();
