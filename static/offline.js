// The page of a downloaded trace.
import { playReel, scalable } from "./reel.js";

playReel((frame) => {
  for (const id of ["tree", "panels"]) document.getElementById(id).replaceChildren(...frame.querySelector(`#${id}`).childNodes);
  const svg = document.querySelector("#tree svg");
  if (svg) scalable(svg);
  svg?.querySelector(".pointed, .current")?.scrollIntoView({ block: "nearest", inline: "nearest" });
});
