// Stepping through frames that were drawn in advance, with no server.
import { controls } from "./controls.js";

/** `onFrame` is given each frame as an element, and whether it is the very next one. */
export function playReel(onFrame, options = {}) {
  const reel = JSON.parse(document.getElementById("reel").textContent);
  let { by: grain, step } = reel;
  const stops = () => reel.stops[grain];
  const position = () => stops().findIndex((stop) => stop >= step);

  function draw(isNext) {
    const holder = document.createElement("template");
    holder.innerHTML = reel.frames[grain][position()].map((line) => reel.lines[line]).join("\n");
    const frame = holder.content.firstElementChild;
    for (const word of document.querySelectorAll("[data-word]")) {
      word.ariaCurrent = word.dataset.word === frame.dataset.stage ? "step" : null;
    }
    document.querySelector("[data-word][aria-current]")?.scrollIntoView({ block: "nearest" });
    onFrame(frame, isNext);
  }

  const stepper = controls({
    ...options,
    grain: () => grain,
    step: () => stops()[position()],
    stops,
    moveTo(target, { by }) {
      const isNext = target === stops()[position() + 1];
      [step, grain] = [target, by];
      draw(isNext);
      stepper.show();
      return true;
    },
  });
  draw(false);
  return stepper;
}

/** Lets the style sheet scale a tree to the room that it has. */
export function scalable(svg) {
  const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.style.setProperty("--width", `${width}px`);
}
