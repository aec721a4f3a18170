// Forward and back by word, action or operation: the buttons, the slider, the keys and play.
const PAUSES = { word: 1400, action: 800, operation: 500 };

/**
 * `player` has grain(), step() and stops(), as they will be once it has arrived, and
 * moveTo(step, {by, replace}), which resolves to whether it got there.
 */
export function controls(player) {
  const byId = (id) => document.getElementById(id);
  const slider = byId("slider");
  const grainButtons = [...document.querySelectorAll("[data-grain]")];
  const { grain, step, stops } = player;
  const following = () => stops().find((stop) => stop > step());
  const moveTo = (target, options) => target !== undefined && player.moveTo(target, { by: grain(), ...options });
  let playing = null;

  function pause() {
    playing = null;
    byId("play").textContent = "Play";
  }

  async function play() {
    const run = (playing = {});
    byId("play").textContent = "Pause";
    let target = following() ?? 0;
    for (let replace = false; playing === run; replace = true) {
      const hasArrived = await moveTo(target, { replace });
      if (playing === run && (!hasArrived || following() === undefined)) return pause();
      await new Promise((resume) => setTimeout(resume, (PAUSES[grain()] ?? PAUSES.action) * (player.slowness ?? 1)));
      target = following();
    }
  }

  const byHand = (target) => () => {
    pause();
    moveTo(target());
  };
  const commands = {
    first: byHand(() => 0),
    back: byHand(() => stops().findLast((stop) => stop < step())),
    forward: byHand(following),
    last: byHand(() => stops().at(-1)),
    play: () => (playing ? pause() : play()),
  };
  const keys = { Home: commands.first, ArrowLeft: commands.back, ArrowRight: commands.forward, End: commands.last, p: commands.play };

  for (const [id, command] of Object.entries(commands)) byId(id).addEventListener("click", command);
  for (const button of grainButtons) {
    const by = button.dataset.grain;
    keys[by[0]] = () => moveTo(step(), { by, replace: true });
    button.addEventListener("click", keys[by[0]]);
  }
  slider.addEventListener("input", () => {
    pause();
    moveTo(stops()[slider.valueAsNumber], { replace: true });
  });
  document.addEventListener("keydown", (event) => {
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    const isTyping = event.target.closest("textarea, select, input:not([type=range]), #editor, dialog");
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (isModified || isTyping || event.defaultPrevented || !Object.hasOwn(keys, key)) return;
    event.preventDefault();
    keys[key]();
  });

  function show() {
    const position = stops().findIndex((stop) => stop >= step());
    const last = stops().length - 1;
    const text = `${grain()} ${position} of ${last}`;
    slider.max = last;
    slider.value = position;
    slider.setAttribute("aria-valuetext", text);
    byId("counter").textContent = text;
    for (const id of ["first", "back"]) byId(id).ariaDisabled = String(step() === 0);
    for (const id of ["forward", "last"]) byId(id).ariaDisabled = String(following() === undefined);
    for (const button of grainButtons) button.ariaPressed = String(button.dataset.grain === grain());
  }

  show();
  return { pause, show, commands, keys };
}
