// Where each node's label goes: on the side that is clearest of links, nodes and other labels.

const GAP = 2;
/** In order of preference. */
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const LINK_COST = 1;
const COVERING_COST = 100;
const SIDE_COST = 0.05;
/** A second round lets the first labels make way for the last. */
const ROUNDS = 2;

/**
 * Each label's box, relative to its node's centre. `sizes` has a `width` and a `height` by name. A label that could only stand
 * on another, on a node or off the map is marked `crowded`.
 */
export function placeLabels(places, links, sizes, radius, bounds) {
  const discs = [...places.values()].map(({ x, y }) => ({ x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius }));
  const segments = links.map(({ a, b }) => [places.get(a), places.get(b)]);
  const boxes = new Map();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, place] of places) {
      boxes.delete(name);
      const taken = [...discs, ...[...boxes.values()].filter(box => !box.crowded)];
      const choices = SIDES.map((side, rank) => {
        const box = beside(place, side, sizes.get(name), radius);
        const covered = taken.filter(other => overlap(box, other)).length + (inside(box, bounds) ? 0 : 1);
        const crossings = segments.filter(segment => crosses(segment, box)).length;
        return { ...box, crowded: covered > 0, cost: covered * COVERING_COST + crossings * LINK_COST + rank * SIDE_COST };
      });
      boxes.set(
        name,
        choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best)),
      );
    }
  }
  return new Map(
    [...boxes].map(([name, box]) => [name, { ...box, x: box.x - places.get(name).x, y: box.y - places.get(name).y }]),
  );
}

function beside({ x, y }, [dx, dy], { width, height }, radius) {
  const reach = (radius + GAP) / Math.hypot(dx, dy);
  const along = (centre, direction, length) => centre + direction * (reach + length / 2) - length / 2;
  return { x: along(x, dx, width), y: along(y, dy, height), width, height };
}

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

const inside = (box, { width, height }) => box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height;

/** Whether the stretch of a segment that is within the box's columns is also within its rows. */
function crosses([from, to], box) {
  let [enter, leave] = [0, 1];
  for (const [axis, length] of [
    ['x', box.width],
    ['y', box.height],
  ]) {
    const run = to[axis] - from[axis] || Number.EPSILON;
    const [first, second] = [(box[axis] - from[axis]) / run, (box[axis] + length - from[axis]) / run];
    [enter, leave] = [Math.max(enter, Math.min(first, second)), Math.min(leave, Math.max(first, second))];
  }
  return enter < leave;
}
