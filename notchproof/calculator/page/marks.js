// Draws what keeps its size as a view zooms: axes, arrows, rings and names.
import { svg } from "./elements.js";

const ARROW = 46;  // pixels, as are all lengths here
const LETTER = 7;
const LINE = 15;
const MOST = 300;  // marks
const WAYS = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];

const line = ([x1, y1], [x2, y2]) => svg("line", { x1, y1, x2, y2 });
const moved = ([x, y], [u, v], times) => [x + times * u, y + times * v];

function arrow(start, way, length, heads = 1) {
  const end = moved(start, way, length);
  const along = way.map((each) => each / (Math.hypot(...way) || 1));
  const head = (tip) => svg("polygon", {
    points: [tip, ...[4, -4].map((side) => moved(moved(tip, along, -10), [-along[1], along[0]], side))].join(" "),
  });
  return [line(start, end), ...[0, -9].slice(0, heads).map((back) => head(moved(end, along, back)))];
}

// One that pushes ends on the surface, and one that pulls starts there.
function loadArrow(view, at, vector, outward, heads) {
  const way = view.directionOnScreen(vector);
  const pushes = outward && vector.reduce((sum, each, n) => sum + each * outward[n], 0) < -0.1 * Math.hypot(...vector);
  return arrow(pushes ? moved(at, way, -ARROW) : at, way, ARROW, heads);
}

function symbol({ kind, isPinned }, [x, y]) {
  if (isPinned) return svg("polygon", { points: `${x},${y - 7} ${x - 7},${y + 5} ${x + 7},${y + 5}` });
  if (kind === "corner") return svg("path", { d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10` });
  const isRing = ["peak", "repair", "fault"].includes(kind);
  return svg("circle", { cx: x, cy: y, r: isRing ? 7 : 2, class: isRing ? "ring" : "" });
}

// At the first place round its point that no mark or earlier name has. With none, it is left out.
function name(text, at, taken, view) {
  const shown = text.slice(0, 24);
  const half = [LETTER * shown.length / 2, LINE / 2];
  const places = [9, 22].flatMap((gap) => WAYS.map((way) => at.map((each, n) => each + way[n] * (gap + half[n]))));
  const isFree = (middle) => [view.width, view.height].every((most, n) => middle[n] > half[n] && middle[n] < most - half[n])
    && taken.every((other) => middle.some((each, n) => Math.abs(each - other.middle[n]) >= half[n] + other.half[n]));
  const middle = shown && places.find(isFree);
  if (!middle) return [];
  taken.push({ middle, half });
  return [svg("text", { x: middle[0], y: middle[1] + 4, "text-anchor": "middle" }, shown)];
}

function axes(view) {
  const [origin, count] = [[46, view.height - 46], view.scene.box[0].length];
  return svg("g", { class: "axes" }, ...[..."xyz"].slice(0, count).flatMap((letter, axis) => {
    const way = view.directionOnScreen([0, 1, 2].map((each) => +(each === axis)));
    const [x, y] = moved(origin, way, 38);
    return [...arrow(origin, way, 29), svg("text", { x: x - 3, y: y + 4 }, letter)];
  }));
}

export function drawMarks(view) {
  const placed = view.marks.map((mark) => [mark, view.onScreen(mark.point)]);
  const seen = placed.filter(([, [x, y]]) => x > 0 && y > 0 && x < view.width && y < view.height).slice(0, MOST);
  const taken = seen.map(([, middle]) => ({ middle, half: [8, 8] }));
  view.overlay.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);  // so that it scales with the part on paper
  view.overlay.replaceChildren(axes(view), ...seen.map(([mark, at]) => svg("g",
    { class: `${mark.kind}${mark.isHidden ? " behind" : ""}` }, symbol(mark, at),
    ...mark.arrow ? loadArrow(view, at, mark.arrow, mark.outward, 1) : [],
    ...mark.moment ? loadArrow(view, at, mark.moment, mark.outward, 2) : [],
    ...name(mark.text, at, taken, view))));
}
