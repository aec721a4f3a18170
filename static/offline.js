// The page of a downloaded trace.
import { playReel, scalable } from "./reel.js";

const tree = document.getElementById("tree");
const MARGIN = 6;

/** Scroll as little as will show these shapes, or else their top left. The page stays where it is. */
function reveal(shapes) {
  const [room, ...boxes] = [tree, ...shapes].map((shape) => shape.getBoundingClientRect());
  const shift = (start, end) => Math.min(
    Math.min(...boxes.map((box) => box[start])) - room[start] - MARGIN,
    Math.max(0, ...boxes.map((box) => box[end] - room[end] + MARGIN)),
  );
  tree.scrollBy(shift("left", "right"), shift("top", "bottom"));
}

playReel((frame) => {
  for (const id of ["tree", "panels"]) document.getElementById(id).replaceChildren(...frame.querySelector(`#${id}`).childNodes);
  const svg = tree.querySelector("svg");
  if (!svg) return;
  scalable(svg);
  reveal(svg.querySelectorAll(".node"));
  reveal(svg.querySelectorAll(".pointed, .current"));
});
