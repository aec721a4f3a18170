// Pan, zoom and fit for one picture. The view outlives the SVG, which is replaced at every step.
const ZOOM_STEP = 1.35;
const LARGEST_FIT = 1.25;
const SMALLEST_FIT = 0.55;
const LEGIBLE = 0.8;
const MARGIN = 10;
const PAN_STEP = 60;
const DRAG_DISTANCE = 5;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const clamp = (value, bound) => Math.max(-bound, Math.min(bound, value));

export class Canvas {
  constructor(card) {
    this.card = card;
    this.viewport = card.querySelector(".canvas");
    this.stage = card.querySelector(".stage");
    // A tree is shown whole while it stays legible. A graph is long, and follows the step.
    this.prefersWhole = card.dataset.picture === "fit";
    this.panzoom = Panzoom(this.stage, { canvas: true, minScale: 0.03, maxScale: 5, touchAction: "pan-y" });
    this.isUsersView = false;
    this.size = "";
    this.listen(card);
    // Panzoom resets the pan in a timer of its own, which this one follows.
    setTimeout(() => this.frame());
    new ResizeObserver(() => this.isUsersView || this.frame()).observe(this.viewport);
  }

  get svg() {
    return this.stage.querySelector("svg");
  }

  listen(card) {
    const zoom = (factor) => this.panzoom.zoom(this.panzoom.getScale() * factor);
    const tools = { in: () => zoom(ZOOM_STEP), out: () => zoom(1 / ZOOM_STEP), fit: () => this.fit() };
    const use = (tool) => {
      tool();
      this.isUsersView = true;
    };
    for (const button of card.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => use(tools[button.dataset.zoom]));
    }
    // The plain wheel is left to scroll the page.
    this.viewport.addEventListener("wheel", (event) => {
      if (event.ctrlKey || event.metaKey) use(() => this.panzoom.zoomWithWheel(event));
    });
    this.viewport.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const tool = { "+": tools.in, "=": tools.in, "-": tools.out, 0: tools.fit }[event.key];
      const [x, y] = (ARROWS[event.key] ?? []).map((unit) => (unit * PAN_STEP) / this.panzoom.getScale());
      if (tool) use(tool);
      else if (event.shiftKey && x !== undefined) use(() => this.panzoom.pan(x, y, { relative: true }));
      else if (!y || !this.moveFocus(-Math.sign(y))) return;
      event.preventDefault();
    });
    this.stage.addEventListener("panzoomchange", () => this.markCropped());
    let pressed = null;
    this.viewport.addEventListener("pointerdown", (event) => (pressed = event), true);
    this.viewport.addEventListener("click", (event) => {
      const distance = pressed && event.detail ? Math.hypot(event.x - pressed.x, event.y - pressed.y) : 0;
      if (distance < DRAG_DISTANCE) return this.viewport.focus({ preventScroll: true });
      this.isUsersView = true;
      event.preventDefault();
    }, true);
  }

  /** Up and Down walk through the nodes of a graph, so that Tab need not. */
  moveFocus(direction) {
    const links = [...this.stage.querySelectorAll("a")].sort((a, b) => a.getBBox().x - b.getBBox().x);
    const from = links.includes(document.activeElement) ? document.activeElement : this.stage.querySelector(".current");
    const next = links[links.indexOf(from) + direction];
    next?.focus({ preventScroll: true });
    this.reveal(next);
    return links.length > 0;
  }

  wholeScale() {
    const { clientWidth, clientHeight } = this.viewport;
    const { width, height } = this.svg;
    return Math.min((clientWidth - MARGIN) / width.baseVal.value, (clientHeight - MARGIN) / height.baseVal.value);
  }

  /** What is drawn, as distances from the picture's centre. An early tree fills only a part of its picture. */
  extent(start, side) {
    const drawn = this.svg.getBBox();
    const from = drawn[start] - (this.svg.viewBox.baseVal?.[start] ?? 0) - this.svg[side].baseVal.value / 2;
    return [from, from + drawn[side]];
  }

  markCropped() {
    if (!this.prefersWhole) return;
    const drawn = this.svg?.getBBox() ?? { width: 0, height: 0 };
    const { clientWidth, clientHeight } = this.viewport;
    const fitting = Math.min(clientWidth / drawn.width, clientHeight / drawn.height);
    this.viewport.classList.toggle("cropped", this.panzoom.getScale() > fitting);
  }

  /** The style sheet ends the card at the foot of the window, so it must know where the card begins. */
  measureTop() {
    if (!this.card.matches(".enlarged")) this.card.style.setProperty("--top", `${this.card.getBoundingClientRect().top + scrollY}px`);
  }

  show(scale) {
    this.panzoom.zoom(scale);
    this.panzoom.pan(0, 0);
  }

  fit() {
    if (this.svg) this.show(Math.min(this.wholeScale(), LARGEST_FIT));
  }

  /** The view that a new picture starts with. */
  frame() {
    if (!this.svg) return this.show(1);
    const whole = this.wholeScale();
    if (this.prefersWhole) this.show(whole >= SMALLEST_FIT ? Math.min(whole, LARGEST_FIT) : LEGIBLE);
    else this.show(whole > 0.85 ? Math.min(whole, 1) : 1);
    this.reveal(this.stage.querySelector(".current"));
  }

  /** Pan, if need be, to bring a node into view. */
  reveal(node) {
    if (!node) return;
    // Measured against the picture, since Panzoom applies its transform a frame later.
    const [box, picture] = [node.getBoundingClientRect(), this.svg.getBoundingClientRect()];
    const [scale, pan] = [this.panzoom.getScale(), this.panzoom.getPan()];
    const along = (start, side, shown, offset) => {
      const size = this.svg[side].baseVal.value;
      const centre = ((box[start] + box[side] / 2 - picture[start]) / picture[side] - 0.5) * size;
      const half = shown / scale / 2;
      const reach = Math.min(half, (box[side] / picture[side]) * size / 2 + (side === "width" ? 60 : 8));
      const isInView = Math.abs(centre + offset) + reach <= half;
      if (!this.prefersWhole || this.isUsersView) return isInView ? offset : clamp(-centre, Math.max(0, size / 2 + MARGIN - half));
      // A tree moves as little as will show it all. One that is too large fills the view.
      const [from, to] = this.extent(start, side);
      const limits = [-half - from + MARGIN / 2, half - to - MARGIN / 2];
      const wanted = isInView || limits[0] <= limits[1] ? offset : -centre;
      return Math.max(Math.min(...limits), Math.min(Math.max(...limits), wanted));
    };
    const { clientWidth, clientHeight } = this.viewport;
    const [x, y] = [along("x", "width", clientWidth, pan.x), along("y", "height", clientHeight, pan.y)];
    if (x !== pan.x || y !== pan.y) this.panzoom.pan(x, y);
  }

  /** Put a node near the left edge, so that the branches which have just opened from it show. */
  lead(node) {
    const { x, width } = node.getBBox();
    const { baseVal: view } = this.svg.viewBox;
    const half = this.viewport.clientWidth / this.panzoom.getScale() / 2;
    const centre = x + width / 2 - view.x - view.width / 2;
    this.panzoom.pan(clamp(-centre - half + 70, Math.max(0, view.width / 2 + MARGIN - half)), this.panzoom.getPan().y);
    this.isUsersView = true;
  }

  /** After the server has replaced the picture. `opened` is the tree whose fold was clicked. */
  update(opened) {
    const size = `${this.svg?.getAttribute("width")} ${this.svg?.getAttribute("height")}`;
    if (size !== this.size) {
      this.size = size;
      this.isUsersView = false;
      // A picture gets the height that it needs, within the limits that the style sheet sets.
      this.measureTop();
      this.card.style.setProperty("--picture-height", `${this.svg?.getAttribute("height") ?? 0}px`);
      this.frame();
    }
    this.markCropped();
    if (!this.stage.contains(opened)) return this.reveal(this.stage.querySelector(".current"));
    this.reveal(opened);
    this.lead(opened);
  }
}
