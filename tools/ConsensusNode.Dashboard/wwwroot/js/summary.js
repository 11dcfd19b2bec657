// The mesh at a glance: its average, or one for each part, and its health.
import { button, byId, h, render } from './dom.js';
import { capital, count, figure, number, partName, percent, quantity } from './format.js';
import { isRunning, mark } from './symbols.js';
import { change, naming, view } from './view.js';

const PARTS_SHOWN = 3;
const LONG_FIGURE = 6;

export function drawSummary() {
  const { mesh, channel } = view;
  render(byId('averages'), mesh.parts.length > 1 ? partAverages(mesh, channel) : wholeAverage(mesh, channel));
  render(byId('health'), verdict(mesh));
  render(byId('figures'), tiles(mesh, channel));
}

/** While no node is sure of the average, the last that they were sure of is shown as that. */
function average(kind, title, summary, nodes, channel, note) {
  const held = nodes
    .filter(node => node.standing === 'held')
    .map(node => node.reportedEstimate[channel.name])
    .filter(value => value != null);
  const isHeld = summary.average == null && held.length > 0;
  const value = isHeld ? held.reduce((sum, estimate) => sum + estimate) / held.length : summary.average;
  const text = figure(value, channel);
  return h(
    'div',
    { class: `average ${kind}${isHeld ? ' held' : ''}` },
    h('h2', null, isHeld ? `${title}, as last known` : title),
    value == null
      ? h('p', { class: 'figure none' }, summary.readings === 0 ? 'No readings' : 'Not known')
      : h(
          'p',
          { class: text.length > LONG_FIGURE ? 'figure long' : 'figure' },
          h('span', null, text),
          h('span', { class: 'unit' }, channel.unit),
        ),
    h('p', { class: 'note' }, note),
  );
}

function wholeAverage(mesh, channel) {
  const summary = mesh.summary[channel.name];
  const note =
    mesh.parts.length === 0
      ? 'Power the boards, and run “consensus up”.'
      : summary.readings === 0
        ? 'Every running node is relaying.'
        : `From ${count(summary.readings, 'sensor')}, worked out by the nodes themselves`;
  const others = mesh.channels
    .filter(other => other !== channel)
    .map(other =>
      aside(capital(other.name), quantity(mesh.summary[other.name].average, other), () => change({ channelName: other.name })),
    );
  return [
    average('whole', `Average ${channel.name}`, summary, mesh.nodes, channel, note),
    h('div', { class: 'others' }, extremes(mesh, channel)),
    h('div', { class: 'others' }, others),
  ];
}

function extremes(mesh, channel) {
  const reading = node => node.reading[channel.name];
  const nodes = mesh.nodes.filter(node => node.part != null && reading(node) != null).sort((a, b) => reading(a) - reading(b));
  return (
    nodes.length > 1 &&
    [
      ['Highest', nodes.at(-1)],
      ['Lowest', nodes[0]],
    ].map(([title, node]) =>
      aside(`${title}: ${node.name}`, quantity(reading(node), channel, 1), () => change({ node: node.name }), node.name),
    )
  );
}

function aside(title, value, onclick, name) {
  const attributes = { class: name && name === view.named ? 'plain named' : 'plain', ...(name && naming(name)) };
  return button([h('span', null, title), h('b', null, value)], onclick, attributes);
}

// No node believes in an average across a split, so none is shown.
function partAverages(mesh, channel) {
  const more = mesh.parts.length - PARTS_SHOWN;
  return [
    mesh.parts.slice(0, PARTS_SHOWN).map((part, index) =>
      average(
        'part',
        `Average of ${partName(index).toLowerCase()}`,
        part.summary[channel.name],
        mesh.nodes.filter(node => node.part === index),
        channel,
        part.nodes.length === 1 ? `${part.nodes[0]}, alone` : count(part.nodes.length, 'node'),
      ),
    ),
    more > 0 && h('p', { class: 'note' }, `and ${count(more, 'more part')}`),
    h('div', { class: 'others' }, extremes(mesh, channel)),
  ];
}

// Findings put commands and settings between backticks.
const withCode = text => text.split('`').map((part, i) => (i % 2 === 1 ? h('code', null, part) : part));

function verdict(mesh) {
  const findings = mesh.findings.map(finding => finding.text);
  const [tone, title, lines] =
    view.lost || !mesh.connected
      ? ['plain', 'Unknown', ['The nodes cannot be heard.']]
      : !mesh.healthy
        ? ['bad', 'Needs attention', findings]
        : mesh.nodes.some(node => Object.keys(node.doubts).length > 0)
          ? ['warn', 'Running, with a doubtful reading', findings]
          : [
              'good',
              'Healthy',
              findings.length
                ? findings
                : [
                    mesh.nodes.length === 1
                      ? 'The node is running.'
                      : `All ${number(mesh.nodes.length)} nodes are running and linked.`,
                  ],
            ];
  return h(
    'div',
    { class: 'verdict' },
    h('strong', { class: tone }, mark(tone), title),
    h(
      'ul',
      { tabindex: lines.length > 1 ? 0 : null },
      lines.map(line => h('li', null, withCode(line))),
    ),
  );
}

function tiles(mesh, channel) {
  const tile = (title, value, note) =>
    h('div', null, h('dt', null, title), h('dd', null, h('b', null, value), ' ', h('span', { class: 'note' }, note)));
  const share = (title, items, isWell) => tile(title, number(items.filter(isWell).length), `of ${number(items.length)}`);
  const { disagreement } = mesh.summary[channel.name];
  return [
    share('Nodes running', mesh.nodes, isRunning),
    share('Links up', mesh.links, link => link.up),
    tile('Disagreement', figure(disagreement, channel, 1), disagreement == null ? '' : channel.unit),
    tile('Messages saved', percent(mesh.traffic.saved), mesh.traffic.saved == null ? '' : 'of ticks'),
  ];
}
