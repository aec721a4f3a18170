// The stepper of a live page, where every step is a request.
import { controls } from "./controls.js";
import { destination, go, isLeaving, onArrival, place } from "./navigation.js";

// Counted from where the page is going, so that quick key presses all count.
const grain = () => destination().by ?? "action";
const stepper = controls({
  grain,
  step: () => Number(destination().step ?? place.step),
  stops: () => place.stops[grain()],
  async moveTo(step, { by, replace = false }) {
    const { tree, ...query } = place.query;
    if (!isLeaving()) await go({ ...query, step, by }, { isStep: true, replace });
    return place.step === step;
  },
});

onArrival(stepper.show);
export const { pause } = stepper;
