// A trace on a projector. Type never shrinks below what a back row can read: the view moves instead.
import { playReel } from "./reel.js";

const FONT_SIZE = 13;
/** Of the type in the tree, as shares of the height of a 4:3 screen. */
const [SMALLEST_TYPE, LARGEST_TYPE] = [0.027, 0.048];
/** A tree that nearly fits is shown whole. */
const NEARLY = 0.87;
const MARGIN = 14;
const IDLE_AFTER = 2000;

const byId = (id) => document.getElementById(id);
const [main, view, scene, caption] = [document.querySelector("main"), byId("view"), byId("scene"), byId("caption")];
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function boxOf(nodes) {
  const boxes = nodes.map((node) => {
    const { e: x, f: top } = node.transform.baseVal[0].matrix;
    const [width, height] = ["width", "height"].map((side) => node.querySelector(".frame")[side].baseVal.value);
    return [x - width / 2 - MARGIN, top - MARGIN / 2, x + width / 2 + MARGIN, top + height + MARGIN / 2];
  });
  return [Math.min, Math.min, Math.max, Math.max].map((pick, side) => pick(...boxes.map((box) => box[side])));
}

function aim() {
  const nodes = [...scene.querySelectorAll(".node")];
  if (!nodes.length) return byId("overview").replaceChildren();
  const whole = boxOf(nodes);
  const room = [view.clientWidth, view.clientHeight];
  const fitting = (box) => Math.min(room[0] / (box[2] - box[0]), room[1] / (box[3] - box[1]));
  const unit = Math.min(innerHeight, innerWidth * 0.8) / FONT_SIZE;
  const smallest = byId("whole").ariaPressed === "true" ? 0 : SMALLEST_TYPE * unit;
  const scale = clamp(fitting(whole), fitting(whole) > NEARLY * smallest ? 0 : smallest, LARGEST_TYPE * unit);
  // What must be seen: the pointer, and with it what has just changed if that fits too.
  const pointed = scene.querySelector(".pointed");
  const changed = boxOf(nodes.filter((node) => node === pointed || node.querySelector(".added, .removed")));
  const focus = fitting(changed) >= scale ? changed : boxOf([pointed]);
  const centre = [0, 1].map((axis) => {
    const half = room[axis] / scale / 2;
    if (whole[axis + 2] - whole[axis] <= 2 * half + 1) return (whole[axis] + whole[axis + 2]) / 2;
    const middle = (focus[axis] + focus[axis + 2]) / 2;
    const wanted = Math.min(middle, focus[axis] + half);
    return clamp(wanted, whole[axis] + half, whole[axis + 2] - half);
  });
  const [left, top] = centre.map((middle, axis) => middle - room[axis] / scale / 2);
  scene.style.transform = `scale(${scale}) translate(${-left}px, ${-top}px)`;
  const isCropped = view.classList.toggle("cropped", fitting(whole) < scale * 0.99);
  byId("overview").replaceChildren(...(isCropped ? [overview(whole, [left, top, ...room.map((side) => side / scale)])] : []));
}

/** A small map of a tree that does not fit, with the part on show marked. */
function overview([left, top, right, bottom], shown) {
  const map = scene.querySelector("svg").cloneNode(true);
  map.setAttribute("viewBox", [left, top, right - left, bottom - top].join(" "));
  for (const side of ["width", "height"]) map.removeAttribute(side);
  const window = map.appendChild(document.createElementNS(map.namespaceURI, "rect"));
  window.classList.add("window");
  ["x", "y", "width", "height"].forEach((name, n) => window.setAttribute(name, shown[n]));
  return map;
}

const shapes = () => new Map([
  ...[...scene.querySelectorAll(".node")].map((node) => [node.dataset.address, node]),
  ...[...scene.querySelectorAll(".edge")].map((edge) => [`to ${edge.dataset.to}`, edge.firstElementChild]),
]);
const pose = (shape) => (shape.hasAttribute("d")
  ? { d: `path("${shape.getAttribute("d")}")` }
  : { transform: shape.getAttribute("transform").replace(/([\d.]+) ([\d.]+)/, "$1px, $2px") });

/** Each frame is laid out tightly, and what was there before moves to its new place. */
function glide(before) {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  for (const [key, shape] of shapes()) {
    if (before.has(key)) shape.animate([pose(before.get(key)), pose(shape)], { duration: 600, easing: "ease-in-out" });
  }
}

const stepper = playReel((frame, isNext) => {
  const before = shapes();
  for (const part of [scene, caption]) part.replaceChildren(...frame.querySelector(`#${part.id}`).childNodes);
  scene.classList.toggle("growing", isNext);
  caption.classList.remove("long");
  caption.classList.toggle("long", caption.scrollHeight > caption.clientHeight + 2);
  main.classList.remove("blank");
  aim();
  glide(before);
}, { slowness: 3.5 });
requestAnimationFrame(() => requestAnimationFrame(() => scene.classList.add("settled")));
new ResizeObserver(aim).observe(view);

function toggleWhole() {
  byId("whole").ariaPressed = String(byId("whole").ariaPressed !== "true");
  aim();
}
const toggleFullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.());
const toggleBlank = () => main.classList.toggle("blank");
const { forward, back } = stepper.commands;
// A clicker sends Page Down and Page Up, F5 to start, and B or a full stop to blank the screen.
Object.assign(stepper.keys, {
  PageDown: forward, ArrowDown: forward, PageUp: back, ArrowUp: back, Backspace: back,
  f: toggleFullScreen, F5: toggleFullScreen, b: toggleBlank, ".": toggleBlank, z: toggleWhole, q: () => byId("large-code").togglePopover(),
});
document.addEventListener("keydown", (event) => event.key === " " && event.target === document.body && forward());
view.addEventListener("click", forward);
byId("whole").addEventListener("click", toggleWhole);
byId("full-screen").addEventListener("click", toggleFullScreen);

let idling;
function wake() {
  main.classList.remove("idle");
  clearTimeout(idling);
  idling = setTimeout(() => main.classList.add("idle"), IDLE_AFTER);
}
for (const type of ["pointermove", "pointerdown"]) document.addEventListener(type, wake);
document.addEventListener("keydown", () => main.classList.add("idle"));
wake();
