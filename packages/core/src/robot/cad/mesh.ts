// Boolean operations leave corners of one face in the middle of another's edge. A slicer takes
// those for holes, so the faces are stitched before they are cut into triangles.
export type Point = readonly [number, number, number];
export type Triangle = readonly [Point, Point, Point];

/** Points closer than this, in millimetres, are one. An STL's 32-bit numbers are not much finer. */
const WELD_MM = 2e-4;

type Face = readonly Point[];
type Edge = readonly [Point, Point];

/** Cuts convex faces into triangles. Corners that coincide become the same object. */
export function stitch(polygons: readonly Face[]): Triangle[] {
  const weld = createWelder();
  const faces = polygons
    .map((face) => withoutSpikes(face.map(weld)))
    .filter((face) => face.length >= 3);
  const loose = new Set(unpairedEdges(faces).flat());
  const split = ([from, to]: Edge): Point[] =>
    loose.has(from) && loose.has(to) ? [from, ...between(from, to, loose)] : [from];
  return faces.flatMap((face) => triangulate(withoutSpikes(edgesOf(face).flatMap(split))));
}

/** The edges that no other edge retraces in the opposite direction. A watertight mesh has none. */
export function unpairedEdges(faces: readonly Face[]): Edge[] {
  const counts = new Map<Point, Map<Point, number>>();
  const edges = faces.flatMap(edgesOf);
  for (const [from, to] of edges) {
    const onward = counts.get(from) ?? new Map<Point, number>();
    counts.set(from, onward.set(to, (onward.get(to) ?? 0) + 1));
  }
  return edges.filter(([from, to]) => counts.get(from)?.get(to) !== counts.get(to)?.get(from));
}

/** In cubic millimetres. It is negative if the faces look inwards. */
export function volumeOf(triangles: readonly Triangle[]): number {
  return triangles.reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)), 0) / 6;
}

export function normalOf([a, b, c]: Triangle): Point {
  const [x, y, z] = cross(minus(b, a), minus(c, a));
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

/** Returns a function that maps each point to the first one seen within `WELD_MM` of it. */
function createWelder(): (point: Point) => Point {
  const cells = new Map<string, Point[]>();
  const cellOf = (value: number): number => Math.round(value / (100 * WELD_MM));
  const around = (value: number): number[] => [
    ...new Set([cellOf(value - WELD_MM), cellOf(value + WELD_MM)]),
  ];
  return ([px, py, pz]) => {
    const point = [Math.fround(px), Math.fround(py), Math.fround(pz)] as const;
    const [x, y, z] = point;
    const keys = around(x).flatMap((i) =>
      around(y).flatMap((j) => around(z).map((k) => [i, j, k].join())),
    );
    const known = keys
      .flatMap((key) => cells.get(key) ?? [])
      .find((other) => distance(other, point) < WELD_MM);
    if (known) return known;
    const key = point.map(cellOf).join();
    cells.set(key, [...(cells.get(key) ?? []), point]);
    return point;
  };
}

/** Those of `points` that lie on an edge, in order along it. */
function between(from: Point, to: Point, points: Iterable<Point>): Point[] {
  const edge = minus(to, from);
  const squared = dot(edge, edge);
  const found: [number, Point][] = [];
  for (const point of points) {
    const offset = minus(point, from);
    const along = dot(offset, edge) / squared;
    if (along <= 0 || along >= 1 || point === to) continue;
    const aside = cross(offset, edge);
    if (dot(aside, aside) < squared * WELD_MM ** 2) found.push([along, point]);
  }
  return found.sort(([a], [b]) => a - b).map(([, point]) => point);
}

/** Drops repeated corners, and those to which the outline only goes there and back. */
function withoutSpikes(face: Face): Face {
  const index = face.findIndex(
    (point, at) => point === face.at(at - 1) || face.at(at - 1) === face[(at + 1) % face.length],
  );
  return index < 0 ? face : withoutSpikes(face.toSpliced(index, 1));
}

function triangulate(face: Face): Triangle[] {
  const [first] = face;
  if (!first) return [];
  const fan = (hub: Point, edges: readonly Edge[]): Triangle[] =>
    edges.map(([from, to]) => [hub, from, to]);
  const edges = edgesOf(face);
  const simple = fan(first, edges.slice(1, -1));
  const isFlat = ([a, b, c]: Triangle): boolean =>
    Math.hypot(...cross(minus(b, a), minus(c, a))) < WELD_MM * distance(b, c);
  if (face.length === 3 || !simple.some(isFlat)) return simple;
  // Corners in a row would give triangles of no area, which a fan from the middle avoids.
  const mean = (axis: 0 | 1 | 2): number =>
    Math.fround(face.reduce((sum, point) => sum + point[axis], 0) / face.length);
  return fan([mean(0), mean(1), mean(2)], edges);
}

function edgesOf(face: Face): Edge[] {
  return face.map((from, index) => [from, face[(index + 1) % face.length] ?? from]);
}

const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const distance = (a: Point, b: Point): number => Math.hypot(...minus(a, b));
const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
