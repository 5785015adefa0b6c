// A drawing, in SVG. A click picks the nearest edge, or the hole or the region that it is in.
import { svg } from "./elements.js";
import { MOUSE, TOUCH, Vector3 } from "./three.min.js";
import { COLOURS, View } from "./view.js";

const NEAR = 14;  // pixels from an edge, within which a click picks it

function distanceTo(line, [x, y]) {
  return Math.min(...line.slice(1).map(([x2, y2], n) => {
    const [x1, y1] = line[n];
    const [u, v] = [x2 - x1, y2 - y1];
    const along = Math.min(Math.max(((x - x1) * u + (y - y1) * v) / (u * u + v * v || 1), 0), 1);
    return Math.hypot(x1 + along * u - x, y1 + along * v - y);
  }));
}

export class PlaneView extends View {
  picture = svg("svg", { class: "plane" });
  field = svg("g", { class: "field" });

  constructor(frame, onPick, onPoint) {
    super(frame, [0, 1, 0], [0, 0, 1], onPick, onPoint);
    this.controls.enableRotate = false;
    this.controls.mouseButtons.LEFT = MOUSE.PAN;
    this.controls.touches.ONE = TOUCH.PAN;
    frame.append(this.picture, this.overlay);
  }

  setScene(scene) {
    this.useScene(scene);
    const { choices, chosen, geometry, targets } = scene;
    this.regions = choices.map((each, n) => (
      this.#path(each.rings, `region ${chosen === null ? "open" : n === chosen ? "chosen" : ""}`, "Z")));
    this.edges = targets.map((each) => this.#path(each.lines, "edge"));
    this.picture.replaceChildren(...this.regions, this.#path(geometry.unused, "unused"),
      this.#path(geometry.strokes, "stroke"), this.field, ...this.edges);
  }

  setStress({ bands, colours, cracks }) {
    const paths = bands.map((rings, n) => {
      const path = this.#path(rings, "", "Z");
      path.setAttribute("fill", colours[n]);
      path.setAttribute("stroke", colours[n]);
      return path;
    });
    this.field.replaceChildren(...paths, this.#path(cracks, "crack"));
  }

  targetAt({ x, y }) {
    const world = new Vector3(x, y, 0).unproject(this.camera);
    const point = [world.x / this.scale + this.centre.x, world.y / this.scale + this.centre.y];
    const { chosen, targets } = this.scene;
    if (chosen === null) {
      return [this.regions.findIndex((each) => each.isPointInFill(new DOMPoint(world.x, -world.y))), point];
    }
    const distances = targets.map(({ lines }) => Math.min(...lines.map((each) => distanceTo(each, point))));
    const least = Math.min(...distances);
    const perPixel = (this.camera.right - this.camera.left) / (this.camera.zoom * this.scale * this.width);
    if (least < NEAR * perPixel) return [distances.indexOf(least), point];
    const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
    return [targets.findIndex((each) => each.centre && apart(point, each.centre) < apart(each.point, each.centre)), point];
  }

  colour(kinds, isStressed) {
    this.field.style.display = isStressed ? "" : "none";
    this.edges.forEach((path, n) => {
      const kind = isStressed && kinds.get(n) === "notch" ? undefined : kinds.get(n);
      path.classList.toggle("used", Boolean(kind));
      path.style.stroke = COLOURS[kind] ?? "";
    });
  }

  render() {
    const [from, to] = [[-1, 1], [1, -1]].map(([x, y]) => new Vector3(x, y, 0).unproject(this.camera));
    this.picture.setAttribute("viewBox", `${from.x} ${-from.y} ${to.x - from.x} ${from.y - to.y}`);
  }

  #path(lines, className, end = "") {
    const placed = (point) => {
      const { x, y } = this.inWorld(point);
      return `${x.toFixed(4)} ${(-y).toFixed(4)}`;
    };
    return svg("path", { class: className, d: lines.map((line) => `M${line.map(placed).join("L")}${end}`).join("") });
  }
}
