// What the plane and the solid view share: a camera that the pointer moves, clicks, and the marks over the part.
import { svg } from "./elements.js";
import { drawMarks } from "./marks.js";
import { OrbitControls, OrthographicCamera, Vector2, Vector3 } from "./three.min.js";

// The scene is drawn about the origin at this size, whatever its unit, as the controls have fixed thresholds.
export const SIZE = 1000;
const CLICK = 5;  // pixels that the pointer may move during one
export const COLOURS = {
  plain: "#cfd6dd", load: "#009e73", support: "#4a4f57", notch: "#d55e00", unsearched: "#b9a5c9", selected: "#0072b2",
};

// A subclass has `setScene`, `setStress`, `targetAt`, `colour` and `render`.
export class View {
  camera = new OrthographicCamera(-1, 1, 1, -1, 0, 8 * SIZE);
  overlay = svg("svg", { class: "marks" });
  marks = [];

  // `onPick` gets a target's number. `onPoint` gets the number of the one under the pointer, and the point there.
  constructor(frame, up, toward, onPick, onPoint) {
    Object.assign(this, { frame, toward: new Vector3(...toward) });
    this.camera.up.set(...up);
    this.controls = Object.assign(new OrbitControls(this.camera, frame), { zoomToCursor: true, minZoom: 0.1, maxZoom: 1e5 });
    this.controls.addEventListener("change", () => this.redraw());
    new ResizeObserver(() => this.#resize()).observe(frame);
    let pressed;
    frame.addEventListener("pointerdown", (event) => { pressed = event.isPrimary && !event.button && event; });
    frame.addEventListener("pointerup", (event) => {
      const isClick = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < CLICK;
      const [number] = isClick && this.scene ? this.targetAt(this.#inCamera(event)) : [-1];
      if (number >= 0) onPick(number);
    });
    frame.addEventListener("pointermove", (event) => {
      if (event.buttons || !this.scene) return;
      const [number, point] = this.targetAt(this.#inCamera(event));
      frame.classList.toggle("pointing", number >= 0);
      onPoint(number, point);
    });
  }

  clear() {
    this.scene = null;
    this.frame.classList.add("stale");
  }

  // Before a subclass places anything.
  useScene(scene) {
    const [low, high] = scene.box.map((each) => new Vector3(each[0], each[1], each[2] ?? 0));
    this.scene = scene;
    this.centre = low.clone().add(high).divideScalar(2);
    this.scale = SIZE / Math.max(...high.sub(low));
    this.frame.classList.remove("stale");
    this.#resize();
    this.fit(scene.part_box ?? scene.box);
  }

  inWorld([x, y, z = 0]) {
    return new Vector3(x, y, z).sub(this.centre).multiplyScalar(this.scale);
  }

  // In pixels of the frame.
  onScreen(point) {
    const { x, y } = this.inWorld(point).project(this.camera);
    return [(1 + x) * this.width / 2, (1 - y) * this.height / 2];
  }

  // A unit vector as the screen shows it, so one that points at the eye is short.
  directionOnScreen([x, y, z = 0]) {
    const seen = new Vector3(x, y, z).transformDirection(this.camera.matrixWorldInverse);
    return [seen.x, -seen.y];
  }

  fit([low, high]) {
    this.lookAt(low.map((each, n) => (each + high[n]) / 2), 1, this.toward.toArray());
    this.camera.updateMatrixWorld();
    const corners = [...Array(2 ** low.length).keys()].map((bits) => low.map((each, n) => (bits >> n & 1 ? high[n] : each)));
    const seen = corners.map((each) => this.inWorld(each).project(this.camera));
    this.zoom(0.75 / Math.max(...seen.flatMap(({ x, y }) => [Math.abs(x), Math.abs(y)])), false);
  }

  // `reach` is how far round the point must show, and `toward` points from it to the eye.
  lookAt(point, reach, toward) {
    const way = toward ? new Vector3(...toward) : this.camera.position.clone().sub(this.controls.target);
    this.controls.target.copy(this.inWorld(point));
    this.camera.position.copy(this.controls.target).add(way.setLength(4 * SIZE));
    this.camera.zoom = SIZE / 2 / (reach * this.scale);
    this.camera.lookAt(this.controls.target);
    this.zoom(1, false);
  }

  zoom(factor, isLimited = true) {
    const { minZoom, maxZoom } = this.controls;
    this.camera.zoom *= factor;
    if (isLimited) this.camera.zoom = Math.min(Math.max(this.camera.zoom, minZoom), maxZoom);
    this.camera.updateProjectionMatrix();
    this.redraw();
  }

  // `kinds` has the kind of each target that is in use, by its number.
  paint(kinds, isStressed, marks) {
    this.marks = marks;
    this.colour(kinds, isStressed);
    this.redraw();
  }

  redraw() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (!this.scene) return;
      this.camera.updateMatrixWorld();
      this.render();
      drawMarks(this);
    });
  }

  #inCamera({ x, y }) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    return new Vector2(2 * (x - left) / width - 1, 1 - 2 * (y - top) / height);
  }

  // At a zoom of 1, the frame's shorter side spans the scene.
  #resize() {
    [this.width, this.height] = [this.frame.clientWidth || 1, this.frame.clientHeight || 1];
    const perPixel = SIZE / Math.min(this.width, this.height);
    const [right, top] = [this.width * perPixel / 2, this.height * perPixel / 2];
    Object.assign(this.camera, { left: -right, right, top, bottom: -top }).updateProjectionMatrix();
    this.redraw();
  }
}
