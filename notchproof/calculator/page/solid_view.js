// A solid, drawn by three.js. A click picks the face under it.
import {
  AmbientLight, BufferAttribute, BufferGeometry, Color, DirectionalLight, LineBasicMaterial, LineSegments, Mesh,
  MeshLambertMaterial, Raycaster, SVGRenderer, Scene, Vector2, WebGLRenderer,
} from "./three.min.js";
import { COLOURS, SIZE, View } from "./view.js";

const SOLID_COLOURS = ["#9cc3df", "#f0c987", "#9fd4bf", "#dfb2cd", "#c5cad0", "#e8a982"];
const CONSTRAINED = "#9a9fa6";
const AT_REST = 150;  // milliseconds after a move, when the marks that are out of sight are found
const MOST_SIGHTED = 40;

const unpacked = (text) => new Float32Array(Uint8Array.from(atob(text), (each) => each.charCodeAt(0)).buffer);
const geometryOf = (points) => new BufferGeometry().setAttribute("position", new BufferAttribute(unpacked(points), 3));

// A remote desktop often has no WebGL. The other renderer is slower, and draws the same scene.
function newRenderer() {
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });  // for printing
  const renderer = context ? new WebGLRenderer({ canvas, context }) : Object.assign(new SVGRenderer(), { sortObjects: false });
  renderer.setPixelRatio(devicePixelRatio);
  renderer.setClearColor("white");
  return renderer;
}

export class SolidView extends View {
  renderer = newRenderer();
  world = new Scene();
  caster = new Raycaster();
  material = new MeshLambertMaterial({ vertexColors: true, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });

  constructor(frame, onPick, onPoint) {
    super(frame, [0, 0, 1], [0.55, -0.65, 0.6], onPick, onPoint);
    // Lambert's law divides by π in WebGL alone.
    const strength = this.renderer.isWebGLRenderer ? Math.PI : 1;
    this.lamp = new DirectionalLight("white", 0.65 * strength);
    this.world.add(new AmbientLight(new Color(0.42, 0.42, 0.42), strength), this.lamp);
    frame.append(this.renderer.domElement, this.overlay);
  }

  setScene(scene) {
    this.useScene(scene);
    const { centre, corners, edges, groups } = scene.geometry;
    this.groups = unpacked(groups);
    this.#put("surface", this.#mesh(corners), centre);
    this.#put("edges", new LineSegments(geometryOf(edges), new LineBasicMaterial({ color: "#30353b" })), centre);
  }

  setStress({ centre, corners, values, levels, colours }) {
    const [bands, none] = [colours.map((each) => new Color(each)), new Color(CONSTRAINED)];
    const stresses = unpacked(values);
    const band = (value) => bands[Math.min(Math.max(Math.floor(value / levels[1]), 0), bands.length - 1)];
    this.#put("field", this.#mesh(corners), centre);
    this.#tint(this.field, (corner) => band(stresses[corner]) ?? none);
  }

  targetAt(place) {
    const hit = this.#firstHit(place);
    return hit ? [this.groups[hit.faceIndex], hit.point.divideScalar(this.scale).add(this.centre).toArray()] : [-1];
  }

  colour(kinds, isStressed) {
    const named = Object.fromEntries(Object.entries(COLOURS).map(([kind, each]) => [kind, new Color(each)]));
    const solids = this.scene.chosen === null ? SOLID_COLOURS.map((each) => new Color(each)) : [];
    this.#tint(this.surface, (corner) => {
      const group = this.groups[Math.floor(corner / 3)];
      return solids[group % solids.length] ?? named[kinds.get(group) ?? "plain"];
    });
    this.surface.visible = !isStressed;
    if (this.field) this.field.visible = isStressed;
  }

  render() {
    const size = `${this.width} ${this.height}`;
    if (size !== this.size) this.renderer.setSize(this.width, this.height);
    this.size = size;
    this.lamp.position.set(0.35, 0.6, 1).transformDirection(this.camera.matrixWorld);
    this.renderer.render(this.world, this.camera);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.#findHiddenMarks(), AT_REST);
  }

  #findHiddenMarks() {
    for (const mark of this.scene ? this.marks.slice(0, MOST_SIGHTED) : []) {
      const point = this.inWorld(mark.point);
      const { x, y } = point.clone().project(this.camera);
      const hit = this.#firstHit(new Vector2(x, y));
      const isHidden = !mark.isInside && hit?.distance < point.distanceTo(this.caster.ray.origin) - 0.01 * SIZE;
      if (isHidden !== Boolean(mark.isHidden)) this.redraw();
      mark.isHidden = isHidden;
    }
  }

  #firstHit(place) {
    this.caster.setFromCamera(place, this.camera);
    return this.caster.intersectObject(this.surface)[0];
  }

  #mesh(corners) {
    const geometry = geometryOf(corners);
    geometry.computeVertexNormals();
    geometry.setAttribute("color", new BufferAttribute(new Float32Array(3 * geometry.attributes.position.count), 3));
    return new Mesh(geometry, this.material);
  }

  #tint({ geometry: { attributes: { color } } }, colourOf) {
    for (let corner = 0; corner < color.count; corner++) colourOf(corner).toArray(color.array, 3 * corner);
    color.needsUpdate = true;
  }

  // In place of the earlier one of that name. Its points are measured from `centre`.
  #put(name, object, centre) {
    this[name]?.removeFromParent().geometry.dispose();
    object.position.copy(this.inWorld(centre));
    object.scale.setScalar(this.scale);
    object.updateMatrixWorld();
    this.world.add(this[name] = object);
  }
}
