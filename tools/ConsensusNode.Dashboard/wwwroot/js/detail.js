// One node in full, in a panel beside the page.
import { linkControl, nodeControls } from './demo.js';
import { button, byId, h, iconButton, render } from './dom.js';
import { NOTHING, ago, capital, count, duration, moment, number, percent, quantity } from './format.js';
import { stateWord } from './outputs.js';
import { getNode } from './server.js';
import { badge, describe, stateOf } from './symbols.js';
import { change, view } from './view.js';

const DIRECT = { off: 'off', ready: 'ready', on: 'in use', noKey: 'it has no key', blocked: 'blocked: datagrams get no answer' };

const panel = byId('detail');
const close = () => change({ node: null });
let shownName = null;
let opener = null;
let detail = null;
let askedFor = null;

addEventListener('keydown', event => event.key === 'Escape' && shownName && close());

export function drawDetail() {
  const node = view.mesh.nodes.find(candidate => candidate.name === view.node);
  panel.hidden = !node;
  document.body.classList.toggle('with-detail', Boolean(node));
  moveFocus(node?.name ?? null);
  if (!node) return;
  refresh(node.name);
  render(
    panel,
    h(
      'header',
      null,
      h(
        'div',
        null,
        h('h2', { id: 'detail-title' }, node.name),
        h('p', { class: 'state' }, badge(stateOf(node)), describe(node)),
      ),
      iconButton('Close', 'M-5-5 5 5M5-5-5 5', close),
    ),
    node.planned && nodeControls(node.name),
    values(node),
    detail?.name === node.name && [links(), facts(node)],
  );
}

function moveFocus(name) {
  if (name === shownName) return;
  if (!panel.contains(document.activeElement) && name) opener = document.activeElement;
  shownName = name;
  (name ? panel : opener)?.focus({ preventScroll: true });
}

async function refresh(name) {
  const question = `${name} ${view.mesh.time}`;
  if (question === askedFor) return;
  askedFor = question;

  // A failure needs no word here: the stream reports a lost monitor, and the next update asks again.
  const answer = await getNode(name).catch(() => null);
  if (answer?.name === view.node) {
    detail = answer;
    drawDetail();
  }
}

function table(headings, rows) {
  const cell = (tag, content, index) => h(tag, { class: index > 0 ? 'number' : null }, content);
  return h(
    'table',
    null,
    h(
      'thead',
      null,
      h(
        'tr',
        null,
        headings.map((title, index) => cell('th', title, index)),
      ),
    ),
    h(
      'tbody',
      null,
      rows.map(cells =>
        h(
          'tr',
          null,
          cells.map((content, index) => cell(index > 0 ? 'td' : 'th', content, index)),
        ),
      ),
    ),
  );
}

function values(node) {
  return table(
    ['Channel', 'Reading', 'Estimate'],
    view.mesh.channels.map(channel => [
      capital(channel.name),
      quantity(node.reading[channel.name] ?? node.aside[channel.name], channel, 1),
      h(
        'span',
        { class: node.standing === 'current' ? null : 'note' },
        quantity(node.reportedEstimate[channel.name], channel, 1),
      ),
    ]),
  );
}

function links() {
  const { channel, mesh } = view;
  const brief = value => (value == null ? NOTHING : value.toLocaleString(undefined, { maximumSignificantDigits: 2 }));
  const control = neighbour => {
    const { verb, act } = linkControl(detail.name, neighbour);
    return button(verb, act, { 'aria-label': `${verb} the link to ${neighbour}`, 'data-action': verb.toLowerCase() });
  };
  const rows = detail.links.map(link => [
    button(link.neighbour, () => change({ node: link.neighbour }), { class: 'plain' }),
    h('span', { class: link.up ? null : 'bad' }, link.up ? 'up' : 'down'),
    brief(link.gain?.[channel.name]),
    brief(link.flow?.[channel.name]),
    mesh.demo && link.planned && control(link.neighbour),
  ]);
  return rows.length === 0
    ? h('p', { class: 'note' }, 'It has no links.')
    : table(['Link to', 'State', 'Gain', 'Flow', h('span', { class: 'unseen' }, 'Control')], rows);
}

function facts(node) {
  const { time } = view.mesh;
  const known = (value, write) => (value == null ? 'not reported' : write(value));
  const started = detail.uptimeSeconds != null && detail.lastHeard && moment(Date.parse(time) - detail.uptimeSeconds * 1000);
  const rows = [
    ...view.mesh.outputs.filter(output => output.node === node.name).map(output => [capital(output.name), stateWord(output)]),
    ['Sensor', known(detail.sensor, String)],
    ...Object.entries(node.sourceAgeSeconds).map(([channel, seconds]) => [
      `Age of its ${channel}`,
      duration(seconds + (Date.parse(time) - Date.parse(node.lastHeard ?? time)) / 1000),
    ]),
    ['Chip', known(detail.chip, String)],
    ['Firmware', known(detail.firmware, String)],
    [
      'Direct links',
      DIRECT[detail.direct] + (detail.ignoredDatagrams ? `, ${count(detail.ignoredDatagrams, 'datagram')} ignored` : ''),
    ],
    [
      'Signal strength',
      known(detail.rssiDbm, dbm => `${number(dbm)} dBm, ${dbm >= -67 ? 'good' : dbm >= -78 ? 'fair' : 'weak'}`),
    ],
    ['Free memory', known(detail.freeBytes, bytes => `${number(bytes / 1024)} KiB`)],
    ['Uptime', duration(detail.uptimeSeconds)],
    ['Last reboot', [started && started.slice(0, -3), detail.rebootReason].filter(Boolean).join(', ') || 'not reported'],
    ['Last message', ago(detail.lastHeard, time)],
    ['Messages sent', detail.traffic.ticks ? `${number(detail.traffic.sent)}, ${percent(detail.traffic.saved)} saved` : NOTHING],
    ['Messages ignored', number(detail.rejected)],
    ['Network delay', known(detail.delaySeconds, seconds => `${number(seconds * 1000)} ms${detail.slow ? ', slow' : ''}`)],
    ['Configuration', configuration()],
  ];
  return h(
    'dl',
    { class: 'facts' },
    rows.map(([name, value]) => [h('dt', null, name), h('dd', null, value)]),
  );
}

function configuration() {
  if (detail.revision != null && detail.revision === detail.plannedRevision) return 'as planned';
  if (detail.refusal) return `refused: ${detail.refusal}`;
  return detail.revision == null ? 'not reported' : 'differs from the mesh file';
}
