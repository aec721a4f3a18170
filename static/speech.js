// The word-graph page: a changed setting asks again, and the slider steps through the frames.
(() => {
  const MS_PER_WORD = 650;
  const byId = (id) => document.getElementById(id);
  const form = byId("listen");
  let playing = null;

  function show(count) {
    byId("moment").value = count;
    document.querySelectorAll(".moment").forEach((moment, at) => (moment.hidden = at !== count));
    [...byId("so-far").children].forEach((word, at) => (word.className = at >= count ? "unheard" : at === count - 1 ? "latest" : ""));
  }

  function stop() {
    clearInterval(playing);
    playing = null;
    if (byId("play")) byId("play").textContent = "Play";
  }

  function play() {
    const slider = byId("moment");
    if (slider.value === slider.max) show(0);
    byId("play").textContent = "Pause";
    playing = setInterval(() => {
      show(Math.min(slider.valueAsNumber + 1, Number(slider.max)));
      if (slider.value === slider.max) stop();
    }, MS_PER_WORD);
  }

  addEventListener("click", ({ target }) => target.id === "play" && (playing ? stop() : play()));
  addEventListener("input", ({ target }) => target.id === "moment" && (stop(), show(target.valueAsNumber)));
  addEventListener("change", ({ target }) => {
    if (target.form !== form || target.name === "graph") return;
    if (target.name === "rank") form.dataset.keepsRank = "";
    form.requestSubmit();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing || event.target.name !== "graph") return;
    // In a list of transitions, Enter is for the next line.
    if (/^\s*\d+\s+\d|=/m.test(event.target.value) && !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  });
  form.addEventListener("htmx:configRequest", ({ detail }) => {
    // Any other change gives other paths, so the best is shown again.
    if (!("keepsRank" in form.dataset)) delete detail.parameters.rank;
    delete form.dataset.keepsRank;
    stop();
  });
  // The file's text is now in the box, or it was refused. Either way it must not be sent again.
  form.addEventListener("htmx:afterRequest", () => (byId("file").value = ""));
})();
