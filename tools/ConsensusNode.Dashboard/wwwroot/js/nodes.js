// Every node as a row with its readings. Those in trouble come first, until a heading is picked to sort by.
import { button, byId, h, render } from './dom.js';
import { NOTHING, capital, duration, number, partName, quantity } from './format.js';
import { STATES, badge, describe, remarks, stateOf } from './symbols.js';
import { change, naming, view } from './view.js';

const PAGE_ROWS = 15;
const ORDER = Object.keys(STATES);
const names = new Intl.Collator(undefined, { numeric: true });
const filter = byId('node-filter');
let page = 0;
let sorting = null;

filter.addEventListener('input', () => turnTo(0));

function turnTo(wanted) {
  page = Math.max(0, wanted);
  drawNodes();
}

function sortBy(id) {
  sorting = { id, descending: sorting?.id === id && !sorting.descending };
  turnTo(0);
}

/** Seconds since the node's oldest reading was taken, as far as is known. */
function ageOf(node) {
  if (!node.lastHeard) return null;
  return (Date.parse(view.mesh.time) - Date.parse(node.lastHeard)) / 1000 + Math.max(0, ...Object.values(node.sourceAgeSeconds));
}

function columns() {
  const readings = view.mesh.channels.map(channel => ({
    id: `reading ${channel.name}`,
    title: capital(channel.name),
    value: node => node.reading[channel.name] ?? node.aside[channel.name],
    cell: node => readingCell(node, channel),
  }));
  return [
    { id: 'name', title: 'Name', value: node => node.name },
    ...readings,
    { id: 'age', title: 'Age', value: ageOf, cell: node => h('span', { class: 'note' }, duration(ageOf(node))) },
  ];
}

function readingCell(node, channel) {
  if (channel.name in node.aside) return h('s', { class: 'warn' }, quantity(node.aside[channel.name], channel, 1));
  const reading = node.reading[channel.name];
  return reading == null
    ? NOTHING
    : h('span', { class: channel.name in node.doubts ? 'warn' : null }, quantity(reading, channel, 1));
}

// A node without a value goes last in either direction.
function comparer(column) {
  const trouble = node =>
    Object.keys(node.doubts).length > 0 ? ORDER.indexOf('aside') : ORDER.indexOf(stateOf(node).replace('relay', 'online'));
  if (!column) return (a, b) => trouble(a) - trouble(b);
  return (a, b) => {
    const [x, y] = [column.value(a), column.value(b)];
    if (x == null || y == null) return (x == null) - (y == null);
    return (typeof x === 'string' ? names.compare(x, y) : x - y) * (sorting.descending ? -1 : 1);
  };
}

export function drawNodes() {
  const wanted = filter.value.trim().toLowerCase();
  const all = columns();
  const nodes = view.mesh.nodes
    .filter(node => `${node.name} ${describe(node)}`.toLowerCase().includes(wanted))
    .sort(comparer(all.find(column => column.id === sorting?.id)));
  const lastPage = Math.max(0, Math.ceil(nodes.length / PAGE_ROWS) - 1);
  page = Math.min(page, lastPage);
  const shown = nodes.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
  const head = h('thead', null, h('tr', null, all.map(heading)));
  const rows = shown.map(node => row(node, all.slice(1)));
  const span = `${number(page * PAGE_ROWS + 1)}–${number(page * PAGE_ROWS + shown.length)} of ${number(nodes.length)}`;
  render(
    byId('nodes'),
    nodes.length === 0 ? h('p', { class: 'note' }, 'No node matches.') : h('table', null, head, h('tbody', null, rows)),
    lastPage > 0 &&
      h(
        'div',
        { class: 'controls pages' },
        h('span', { class: 'note' }, span),
        button('Previous', () => turnTo(page - 1), { 'aria-disabled': page === 0 }),
        button('Next', () => turnTo(page + 1), { 'aria-disabled': page === lastPage }),
      ),
  );
}

function heading({ id, title, cell }) {
  const direction = sorting?.id !== id ? null : sorting.descending ? 'descending' : 'ascending';
  const arrow = direction && h('span', { 'aria-hidden': true }, sorting.descending ? ' ↓' : ' ↑');
  return h(
    'th',
    { scope: 'col', class: cell ? 'number' : null, 'aria-sort': direction },
    button([title, arrow], () => sortBy(id), { class: 'plain', 'data-sort': id }),
  );
}

function row(node, valueColumns) {
  const part = view.mesh.parts.length > 1 && node.part != null && partName(node.part).toLowerCase();
  const note = remarks(node);
  const name = button(node.name, () => change({ node: node.name }), { class: 'plain' });
  return h(
    'tr',
    { class: node.name === view.named ? 'named' : null, 'data-row': node.name, ...naming(node.name) },
    h(
      'th',
      { scope: 'row' },
      h('span', { class: 'state' }, badge(stateOf(node)), name, part && h('span', { class: 'note' }, part)),
      note && h('span', { class: 'note' }, note),
    ),
    valueColumns.map(({ cell }) => h('td', { class: 'number' }, cell(node))),
  );
}
