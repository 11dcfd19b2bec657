// The map of nodes and links. The parts of a split mesh move apart, each into a region of its own.
import { linkControl } from './demo.js';
import { byId, h, rem, render } from './dom.js';
import { figure, number, partName, quantity } from './format.js';
import { placeLabels } from './labels.js';
import { arrange, floorAspect, groupNodes, isFloorPlan, shapeGroups } from './layout.js';
import { STATES, badge, describe, glyph, stateOf } from './symbols.js';
import { change, naming, view } from './view.js';

const GLIDE_MS = 700;
/** Above this many nodes, movement is only noise, and links are too close together to pick. */
const MAX_LIVELY = 100;
/** The room between nodes, in rem, that a name needs, and that a name with values needs. */
const ROOM_FOR_NAME = 2.8;
const ROOM_FOR_VALUES = 3.8;
const ROOM_FOR_LARGE_TYPE = 5;
/** The map's height, in rem, grows to give each node this many square rem. */
const AREA_PER_NODE = 28;
const HEIGHTS = { least: 15, most: 48 };
const WIDEST_SCROLLED = 40;
const FLOOR_MARGIN = 3;
/** Of a label, in rem: a character's width and a line's height. */
const CHARACTER = 0.42;
const LINE = 0.85;
const VALUE_CHARACTERS = 6;
const LINKS_BEFORE_FADING = 12;
const BOW = 0.18;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const frame = byId('map-frame');
const svg = byId('map');
let size = null;
let shapes = { key: null };
let layout = { key: null, places: new Map() };
let glide = { from: new Map(), start: 0, frame: 0 };
let focused = null;

new ResizeObserver(([{ contentRect }]) => {
  size = contentRect.width > 0 ? { width: contentRect.width, height: contentRect.height, rem: rem() } : null;
  if (view.mesh) drawMap();
}).observe(frame);

export function drawMap() {
  const { mesh, channel } = view;
  drawLegend(mesh);
  if (!size) return;
  makeRoom(mesh);
  updateLayout(mesh);
  svg.classList.toggle('crowded', layout.room < ROOM_FOR_LARGE_TYPE);
  render(byId('map-title'), isFloorPlan(mesh.nodes) ? 'Floor plan' : 'Map');
  const { places, moving } = currentPlaces();
  const heat = heatScale(mesh, channel);
  const tabStop = places.has(focused) ? focused : mesh.nodes[0]?.name;

  // Many links fade, so that they do not hide the nodes. A few that are down stand out in any mesh.
  const opacity = up => Math.min(1, Math.sqrt(LINKS_BEFORE_FADING / mesh.links.filter(link => link.up === up).length));
  render(
    svg,
    isFloorPlan(mesh.nodes) && h('rect', { class: 'floor', x: 1, y: 1, width: size.width - 2, height: size.height - 2, rx: 6 }),
    h('g', null, layout.regions.length > 1 && layout.regions.map(regionView)),
    h('g', { style: { '--up-opacity': opacity(true), '--down-opacity': opacity(false) } }, linkViews(mesh, places)),
    h(
      'g',
      null,
      mesh.nodes.map(node => nodeView(node, places.get(node.name), heat, node.name === tabStop)),
    ),
    places.has(view.named) &&
      overlaidLabel(
        mesh.nodes.find(node => node.name === view.named),
        places.get(view.named),
      ),
  );
  cancelAnimationFrame(glide.frame);
  if (moving) glide.frame = requestAnimationFrame(drawMap);
}

// A floor plan keeps its shape, so on a narrow screen it scrolls sideways where any other map would grow taller.
function makeRoom(mesh) {
  const area = AREA_PER_NODE * mesh.nodes.length;
  const aspect = isFloorPlan(mesh.nodes) ? floorAspect(mesh.nodes) : null;
  const leastWidth = aspect ? Math.min(Math.sqrt(area * aspect), WIDEST_SCROLLED) : 0;
  const width = size.width / size.rem;
  const small = HEIGHTS.least + Math.min(mesh.nodes.length * (mesh.parts.length > 1 ? 1.5 : 0.75), HEIGHTS.least);
  const height = aspect ? Math.max(width / aspect + FLOOR_MARGIN, HEIGHTS.least) : Math.max(area / width, small);
  frame.style.setProperty('--map-width', `${Math.round(leastWidth)}rem`);
  frame.style.setProperty('--map-height', `${Math.round(Math.min(height, HEIGHTS.most))}rem`);
}

function updateLayout(mesh) {
  const groups = groupNodes(mesh);
  const key = JSON.stringify([
    groups.map(nodes => nodes.map(node => [node.name, node.position])),
    mesh.links.map(link => [link.a, link.b]),
  ]);
  const reshaped = key !== shapes.key;
  if (reshaped) shapes = { key, list: shapeGroups(groups, mesh.links) };
  if (!reshaped && layout.size === size) return;

  const room = Math.sqrt((size.width * size.height * 0.7) / Math.max(1, mesh.nodes.length)) / size.rem;
  const side = room >= ROOM_FOR_VALUES ? Math.min(room / 2.2, groups.length > 1 ? 2.6 : 6) : room >= ROOM_FOR_NAME ? 1.6 : 0.8;
  const edge = Math.min(room / 4, 2.5);
  const margin = {
    side: side * size.rem,
    top: (edge + (groups.length > 1 ? 2.2 : 0.9)) * size.rem,
    bottom: (edge + (room >= ROOM_FOR_VALUES ? 1.9 : 1)) * size.rem,
  };
  const lively = mesh.nodes.length <= MAX_LIVELY && !matchMedia('(prefers-reduced-motion: reduce)').matches;
  if (reshaped && lively) glide = { ...glide, from: currentPlaces().places, start: performance.now() };
  const radius = size.rem * Math.max(0.14, Math.min(room / 8, 0.4 + room / 22, 1));
  layout = { ...arrange(shapes.list, mesh.links, size, margin), size, room, radius, lively };
  const sizes = new Map(mesh.nodes.map(({ name }) => [name, labelSize(shorten(name))]));
  layout.labels = room >= ROOM_FOR_NAME ? placeLabels(layout.places, mesh.links, sizes, radius + 2, size) : new Map();
}

function currentPlaces() {
  const progress = (performance.now() - glide.start) / GLIDE_MS;
  if (progress >= 1) return { places: layout.places, moving: false };
  const left = (1 - progress) ** 3;
  const places = new Map(
    [...layout.places].map(([name, to]) => {
      const from = glide.from.get(name) ?? to;
      return [name, { x: to.x + (from.x - to.x) * left, y: to.y + (from.y - to.y) * left }];
    }),
  );
  return { places, moving: true };
}

function regionView(region, index) {
  const { mesh, channel } = view;
  const shared = index === layout.regions.length - 1 && mesh.parts.length > layout.regions.length;
  const { average } = mesh.parts[index].summary[channel.name];
  const title = shared
    ? `${number(mesh.parts.length - index)} more parts`
    : partName(index) + (average == null ? '' : ` · ${quantity(average, channel)}`);
  return h(
    'g',
    { class: 'region' },
    h('rect', { ...region, rx: 10 }),
    h('text', { x: region.x + 0.6 * size.rem, y: region.y + 1.2 * size.rem }, title),
  );
}

const point = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

// Links of a kind share one path: a large mesh then costs three elements, not thousands.
function linkViews(mesh, places) {
  const partOf = new Map(mesh.nodes.map(node => [node.name, node.part]));

  // The layout keeps nodes off links within a part only. One between parts is bowed, so that it cannot pass for two links.
  const segment = ({ a, b }) => {
    const [from, to] = [places.get(a), places.get(b)];
    const bow = layout.regions.length === 1 || (partOf.get(a) ?? partOf.get(b)) === (partOf.get(b) ?? partOf.get(a)) ? 0 : BOW;
    const middle = { x: (from.x + to.x) / 2 + bow * (to.y - from.y), y: (from.y + to.y) / 2 - bow * (to.x - from.x) };
    return `M${point(from)}Q${point(middle)} ${point(to)}`;
  };
  const kindOf = link => (!link.up ? 'down' : link.a === view.named || link.b === view.named ? 'chosen' : 'up');
  const target = link => {
    const { verb, act } = linkControl(link.a, link.b);
    return h(
      'path',
      { class: 'link-target', d: segment(link), onclick: act },
      h('title', null, `${verb} the link ${link.a}–${link.b}`),
    );
  };
  return [
    ['up', 'down', 'chosen'].map(kind =>
      h('path', {
        class: `link ${kind}`,
        d: mesh.links
          .filter(link => kindOf(link) === kind)
          .map(segment)
          .join(''),
      }),
    ),
    mesh.demo && mesh.nodes.length <= MAX_LIVELY && mesh.links.filter(link => link.planned).map(target),
  ];
}

/** A colour for each reading, by how far it lies from the mean. */
function heatScale(mesh, channel) {
  const mean = mesh.summary[channel.name].meanReading;
  const gaps = mesh.nodes
    .map(node => node.reading[channel.name])
    .filter(value => value != null)
    .map(value => (value - mean) ** 2);
  const reach = Math.max(1.5 * Math.sqrt(gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length), 3 * channel.tolerance);
  return reading => {
    if (reading == null) return 'var(--middle)';

    // In tenths, so that few nodes need repainting when the mean moves.
    const tenths = Math.min(10, Math.round((10 * Math.abs(reading - mean)) / reach));
    return `color-mix(in oklab, var(--${reading < mean ? 'low' : 'high'}) ${10 * tenths}%, var(--middle))`;
  };
}

function nodeView(node, place, heat, isTabStop) {
  const { channel } = view;
  const [state, reading, estimate] = [stateOf(node, channel), node.reading[channel.name], node.estimate[channel.name]];
  const chosen = node.name === view.named;
  const box = layout.labels.get(node.name);

  // However small the healthy nodes are drawn, one in trouble is large enough to recognise.
  const radius = Math.max(layout.radius, state === 'online' ? 0 : Math.min(0.55, layout.room / 2.2) * size.rem);
  const values = estimate == null ? '' : `, reads ${quantity(reading, channel, 1)}, estimates ${quantity(estimate, channel, 1)}`;
  return h(
    'g',
    {
      class: chosen ? 'node chosen' : 'node',
      transform: `translate(${point(place)})`,
      role: 'button',
      tabindex: isTabStop ? 0 : -1,
      'data-node': node.name,
      ...naming(node.name),
    },
    h('title', null, `${node.name}: ${describe(node)}${values}`),
    h('circle', { class: 'halo', r: radius + 3 }),
    layout.lively && node.events > 0 && h('circle', { class: 'pulse', r: radius + 3, key: node.events }),
    glyph(state, { transform: `scale(${(radius / 9).toFixed(2)})`, style: { '--heat': heat(reading) } }),
    box && !box.crowded && label(node, shorten(node.name), box),
  );
}

function labelSize(name) {
  const withValue = layout.room >= ROOM_FOR_VALUES;
  const characters = Math.max(name.length, withValue ? VALUE_CHARACTERS : 0);
  return { width: characters * CHARACTER * size.rem, height: (withValue ? 2 : 1) * LINE * size.rem };
}

// The backing keeps out whatever links could not be avoided.
function label(node, name, { x, y, width, height }) {
  const { channel } = view;
  const [state, reading] = [stateOf(node, channel), node.reading[channel.name]];
  const line = (style, row, text) => h('text', { class: style, x: x + width / 2, y: y + (row - 0.2) * LINE * size.rem }, text);
  return [
    h('rect', { class: 'label', x, y, width, height, rx: 4 }),
    line('name', 1, name),
    layout.room >= ROOM_FOR_VALUES && line('value', 2, state === 'online' ? figure(reading, channel, 1) : STATES[state].word),
  ];
}

/** The named node's whole name, over everything else, where its own label is missing or cut short. */
function overlaidLabel(node, place) {
  const own = layout.labels.get(node.name);
  if (own && !own.crowded && shorten(node.name) === node.name) return null;
  const { width, height } = labelSize(node.name);
  const x = Math.min(Math.max(place.x - width / 2, 0), size.width - width);
  const box = { x, y: place.y + (own?.y ?? layout.radius + 3), width, height };
  return h('g', { class: 'node chosen', 'aria-hidden': true, 'pointer-events': 'none' }, label(node, node.name, box));
}

// Names often differ only at their ends, so it is the middle that goes.
function shorten(name) {
  const most = Math.floor(layout.room * 3);
  return name.length <= most ? name : `${name.slice(0, most - 4)}…${name.slice(-3)}`;
}

function drawLegend(mesh) {
  const present = new Set(mesh.nodes.map(node => stateOf(node, view.channel)));
  render(
    byId('map-legend'),
    present.has('online') && h('span', null, 'Reads low', h('i', { class: 'scale' }), 'high'),
    Object.keys(STATES)
      .filter(state => state !== 'online' && present.has(state))
      .map(state => h('span', null, badge(state), STATES[state].word)),
    mesh.links.some(link => !link.up) && h('span', null, h('i', { class: 'swatch down' }), 'link down'),
  );
}

/** The nearest node in a direction, preferring those straight ahead. */
function nodeTowards(name, [dx, dy]) {
  const from = layout.places.get(name);
  let best = { name, cost: Infinity };
  for (const [other, { x, y }] of layout.places) {
    const ahead = (x - from.x) * dx + (y - from.y) * dy;
    const cost = ahead + 2 * Math.abs((x - from.x) * dy - (y - from.y) * dx);
    if (ahead > 0 && cost < best.cost) best = { name: other, cost };
  }
  return best.name;
}

const nodeAt = event => event.target.closest('.node')?.dataset.node;

svg.addEventListener('click', event => nodeAt(event) && change({ node: nodeAt(event) }));

frame.addEventListener('keydown', event => {
  if (!nodeAt(event)) return;
  if (event.key in ARROWS) {
    focused = nodeTowards(nodeAt(event), ARROWS[event.key]);
    drawMap();
    svg.querySelector('[tabindex="0"]').focus();
  } else if (event.key === 'Enter' || event.key === ' ') {
    change({ node: nodeAt(event) });
  } else {
    return;
  }
  event.preventDefault();
});
