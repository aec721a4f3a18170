// The stepper of a live page, where every step is a request.
import { controls } from "./controls.js";
import { destination, expect, go, isLeaving, onArrival, place } from "./navigation.js";

// Counted from where the page is going, so that quick key presses all count.
const grain = () => destination().by ?? "action";
let lastStep = place.step;

function queryFor(step, by) {
  const { tree, ...query } = place.query;
  return { ...query, step, by };
}

const stepper = controls({
  grain,
  step: () => Number(destination().step ?? place.step),
  stops: () => place.stops[grain()],
  async moveTo(step, { by, replace = false }) {
    if (!isLeaving()) await go(queryFor(step, by), { isStep: true, replace });
    return place.step === step;
  },
});

onArrival(({ isStep }) => {
  stepper.show();
  const backwards = place.step < lastStep;
  lastStep = place.step;
  const stops = place.stops[grain()];
  const next = backwards ? stops.findLast((stop) => stop < place.step) : stops.find((stop) => stop > place.step);
  // Once this frame is painted.
  if (isStep && next !== undefined) requestAnimationFrame(() => setTimeout(() => expect(queryFor(next, grain()))));
});
export const { pause } = stepper;
