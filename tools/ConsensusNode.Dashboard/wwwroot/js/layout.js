// Where the map puts each node. The same mesh always gets the same picture.

const MAX_REGIONS = 4;
const REGION_GAP = 14;
const STRESS_ROUNDS = 30;
/** Placing by distance takes time and memory by the square of the nodes. */
const MAX_STRESSED = 700;
/** Above this many, nodes would crowd each other's labels, so they are moved to evenly spaced places. */
const MAX_FREE = 16;
/** How far a link keeps from other nodes, in lengths of a link. */
const CLEARANCE = 0.4;
/** How far below a floor plan the nodes without a position stand, as a share of its size. */
const ROW_BELOW = 0.15;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Most nodes say where they stand. */
export function isFloorPlan(nodes) {
  const placed = nodes.filter(node => node.position).length;
  return placed > 1 && 2 * placed >= nodes.length;
}

/** Each node at its position, with north up. Those that have none stand in a row below the plan. */
function floorPoints(nodes) {
  const [xs, ys] = ['x', 'y'].map(axis => nodes.filter(node => node.position).map(node => node.position[axis]));
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - bottom];
  const extent = Math.max(width, height) || 1;
  const unplaced = nodes.filter(node => !node.position);
  return nodes.map(node =>
    node.position
      ? { x: node.position.x, y: -node.position.y }
      : { x: left + (extent * (unplaced.indexOf(node) + 0.5)) / unplaced.length, y: ROW_BELOW * extent - bottom },
  );
}

/** A floor plan's width over its height. */
export function floorAspect(nodes) {
  const points = floorPoints(nodes);
  const [width, height] = ['x', 'y'].map(axis => Math.max(...points.map(p => p[axis])) - Math.min(...points.map(p => p[axis])));
  return width / height || 1;
}

/**
 * Nodes by region: one for a whole mesh, and one for each part of a split one. A stopped node stays with its neighbours.
 * Nothing moves on a floor plan.
 */
export function groupNodes(mesh) {
  if (isFloorPlan(mesh.nodes)) return [mesh.nodes];
  const regionOf = new Map(
    mesh.nodes.filter(node => node.part != null).map(node => [node.name, Math.min(node.part, MAX_REGIONS - 1)]),
  );
  for (const { a, b } of mesh.links) {
    if (regionOf.has(a) !== regionOf.has(b)) regionOf.set(regionOf.has(a) ? b : a, regionOf.get(a) ?? regionOf.get(b));
  }
  const groups = Array.from({ length: Math.max(1, Math.min(mesh.parts.length, MAX_REGIONS)) }, () => []);
  mesh.nodes.forEach(node => groups[regionOf.get(node.name) ?? 0].push(node));
  return groups;
}

/** A shape for each group: a point for each of its nodes, on no particular scale. */
export function shapeGroups(groups, links) {
  const surveyed = isFloorPlan(groups.flat());
  return groups.map(nodes => {
    const points = surveyed
      ? floorPoints(nodes)
      : nodes.length > MAX_STRESSED
        ? sunflower(nodes.length)
        : nodes.length > MAX_FREE
          ? spaceEvenly(stress(hops(nodes, links)))
          : levelled(untangled(hops(nodes, links)));
    return { names: nodes.map(node => node.name), points, surveyed };
  });
}

/** Fits the shapes side by side into the map. `margin` is the room that a node and its label need at a region's edge. */
export function arrange(shapes, links, { width, height }, margin) {
  const across = width >= height;
  const weights = shapes.map(shape => Math.sqrt(shape.names.length) + 1);
  const unit = ((across ? width : height) - REGION_GAP * (shapes.length + 1)) / weights.reduce((sum, weight) => sum + weight);
  const places = new Map();
  let start = REGION_GAP;
  const regions = shapes.map((shape, index) => {
    const size = weights[index] * unit;
    const region = across
      ? { x: start, y: 1, width: size, height: height - 2 }
      : { x: REGION_GAP, y: start, width: width - 2 * REGION_GAP, height: size };
    start += size + REGION_GAP;
    fit(shape, region, margin, across === (shapes.length === 1)).forEach((point, i) => places.set(shape.names[i], point));
    return region;
  });
  if (shapes.length > 1 && !shapes[0].surveyed) {
    for (const shape of [...shapes, ...shapes]) ['x', 'y'].forEach(axis => mirrorIfShorter(shape.names, axis, places, links));
  }
  return { regions, places };
}

/** Turns a part to face the nodes that it has been cut from. */
function mirrorIfShorter(names, axis, places, links) {
  const length = () => links.reduce((sum, { a, b }) => sum + (places.get(a)[axis] - places.get(b)[axis]) ** 2, 0);
  const values = names.map(name => places.get(name)[axis]);
  const ends = Math.min(...values) + Math.max(...values);
  const mirror = () => names.forEach(name => (places.get(name)[axis] = ends - places.get(name)[axis]));
  const before = length();
  mirror();
  if (length() >= before) mirror();
}

function fit({ points, surveyed }, region, margin, wide) {
  const turned = surveyed || wide ? points : points.map(({ x, y }) => ({ x: y, y: x }));
  const axis = (name, start, room) => {
    const [low, high] = turned.reduce(
      ([min, max], point) => [Math.min(min, point[name]), Math.max(max, point[name])],
      [Infinity, -Infinity],
    );
    return { middle: (low + high) / 2, centre: start + room / 2, scale: Math.max(room, 0) / Math.max(high - low, 1e-9) };
  };
  const x = axis('x', region.x + margin.side, region.width - 2 * margin.side);
  const y = axis('y', region.y + margin.top, region.height - margin.top - margin.bottom);

  // A floor plan keeps its proportions; any other shape may stretch a little to use the room.
  const largest = Math.min(x.scale, y.scale) * (surveyed ? 1 : 2.5);
  const along = ({ middle, centre, scale }, value) => centre + (value - middle) * Math.min(scale, largest);
  return turned.map(point => ({ x: along(x, point.x), y: along(y, point.y) }));
}

/** The number of links between every two nodes. Nodes with no path between them count as a little further than any others. */
function hops(nodes, links) {
  const index = new Map(nodes.map((node, i) => [node.name, i]));
  const neighbours = nodes.map(() => []);
  for (const { a, b } of links.filter(link => index.has(link.a) && index.has(link.b))) {
    neighbours[index.get(a)].push(index.get(b));
    neighbours[index.get(b)].push(index.get(a));
  }
  let furthest = 0;
  const rows = nodes.map((_, source) => {
    const row = new Int16Array(nodes.length).fill(-1);
    row[source] = 0;
    const queue = [source];
    for (const node of queue) {
      furthest = Math.max(furthest, row[node]);
      for (const next of neighbours[node]) {
        if (row[next] < 0) {
          row[next] = row[node] + 1;
          queue.push(next);
        }
      }
    }
    return row;
  });
  return rows.map(row => row.map(distance => (distance < 0 ? furthest + 1 : distance)));
}

/** Pulls each pair of points towards its distance in hops, near pairs hardest, with ever smaller steps. */
function stress(distances) {
  const points = sunflower(distances.length);
  const longest = Math.max(1, ...distances.map(row => Math.max(...row)));
  for (let round = 0; round < STRESS_ROUNDS; round++) {
    const step = longest ** 2 * (0.02 / longest ** 2) ** (round / (STRESS_ROUNDS - 1));
    for (let i = 0; i < points.length; i++) {
      for (let j = 0; j < i; j++) {
        const dx = points[i].x - points[j].x;
        const dy = points[i].y - points[j].y;
        const length = Math.sqrt(dx * dx + dy * dy) || 1e-6;
        const wanted = distances[i][j];
        const pull = (Math.min(1, step / (wanted * wanted)) * (length - wanted)) / (2 * length);
        points[i].x -= pull * dx;
        points[i].y -= pull * dy;
        points[j].x += pull * dx;
        points[j].y += pull * dy;
      }
    }
  }
  return points;
}

/** The stress layout, with nodes then eased off links that are not theirs and would seem to be. */
function untangled(distances) {
  const points = stress(distances);
  const links = distances.flatMap((row, i) => points.filter((_, j) => j < i && row[j] === 1).map(other => [points[i], other]));
  const shift = (point, x, y) => Object.assign(point, { x: point.x + x, y: point.y + y });
  for (let round = 0; round < STRESS_ROUNDS; round++) {
    for (const [a, b] of links) {
      for (const point of points.filter(candidate => candidate !== a && candidate !== b)) {
        const [dx, dy] = [b.x - a.x, b.y - a.y];
        const along = Math.min(1, Math.max(0, ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1)));
        const [offX, offY] = [point.x - a.x - along * dx, point.y - a.y - along * dy];
        const push = 0.2 * Math.max(0, CLEARANCE / (Math.hypot(offX, offY) || CLEARANCE) - 1);
        shift(point, push * offX, push * offY);
        [a, b].forEach(end => shift(end, (-push * offX) / 2, (-push * offY) / 2));
      }
    }
  }
  return points;
}

/** Turns a shape so that its longest direction lies across. A round one has none, and gets its first node on top. */
function levelled(points) {
  const mean = value => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [cx, cy] = [mean(p => p.x), mean(p => p.y)];
  const [xx, xy, yy] = [mean(p => (p.x - cx) ** 2), mean(p => (p.x - cx) * (p.y - cy)), mean(p => (p.y - cy) ** 2)];
  const round = Math.hypot(2 * xy, xx - yy) < 0.05 * (xx + yy);
  const angle = round ? Math.atan2(points[0].y - cy, points[0].x - cx) + Math.PI / 2 : Math.atan2(2 * xy, xx - yy) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

function sunflower(count) {
  return Array.from({ length: count }, (_, i) => ({
    x: Math.sqrt(i + 0.5) * Math.cos(i * GOLDEN_ANGLE),
    y: Math.sqrt(i + 0.5) * Math.sin(i * GOLDEN_ANGLE),
  }));
}

/** Gives each point a seed of a sunflower, by halving both sets again and again, so that neighbours stay near each other. */
function spaceEvenly(points) {
  const placed = [];
  const match = (indices, seeds, axis) => {
    if (indices.length === 1) {
      placed[indices[0]] = seeds[0];
      return;
    }
    indices.sort((i, j) => points[i][axis] - points[j][axis]);
    seeds.sort((p, q) => p[axis] - q[axis]);
    const half = indices.length >> 1;
    match(indices.slice(0, half), seeds.slice(0, half), axis === 'x' ? 'y' : 'x');
    match(indices.slice(half), seeds.slice(half), axis === 'x' ? 'y' : 'x');
  };
  match([...points.keys()], sunflower(points.length), 'x');
  return placed;
}
