// The Parse link leads back to the parse that this tab was on.
(() => {
  const link = document.querySelector(".masthead nav a");
  if (link.hasAttribute("aria-current")) {
    addEventListener("pagehide", () => sessionStorage.setItem("parse", location.search));
    return;
  }
  const last = sessionStorage.getItem("parse");
  const grammarIn = (search) => new URLSearchParams(search).get("grammar");
  if (last && [null, grammarIn(last)].includes(grammarIn(link.search))) link.search = last;
})();
