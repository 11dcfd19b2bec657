// What surrounds the cards: the title, the choice of channel, the state of the connections and the footer.
import { button, byId, h, render } from './dom.js';
import { capital, count, duration, moment, quantity } from './format.js';
import { mark } from './symbols.js';
import { exportLink } from './timeline.js';
import { change, view } from './view.js';

export function drawConnection() {
  const { mesh, lost } = view;
  const live = !lost && mesh?.connected;
  document.body.classList.toggle('outdated', !live);
  render(
    byId('connection'),
    live
      ? [mark('good'), mesh.demo?.brokerStopped ? 'Live, with no broker' : 'Live']
      : [mark('bad'), lost ? 'Reconnecting' : 'No broker'],
  );
  render(
    byId('banner'),
    warnings().map(([title, text]) => h('p', { class: 'banner' }, h('strong', null, title), ' ', text)),
  );
}

function warnings() {
  const { mesh, lost, failure } = view;
  if (lost) {
    return [
      ['The monitor cannot be reached.', `Reconnecting.${mesh ? ` This is the mesh as it was at ${moment(mesh.time)}.` : ''}`],
    ];
  }
  if (!mesh) return [];
  const problems = mesh.brokers
    .map(broker => broker.problem)
    .filter(Boolean)
    .join(' ');
  const direct = mesh.nodes.some(node => node.direct === 'ready' || node.direct === 'on');
  const carryOn = direct ? ' Nodes with direct links carry on without it.' : '';
  if (mesh.demo?.brokerStopped) {
    return [
      [
        'The broker is stopped.',
        'The nodes carry on over direct links: warm one up, and watch the fan. The demo can see its own nodes; a real monitor would be blind until the broker returns.',
      ],
    ];
  }
  return [
    problems &&
      mesh.demo?.brokerStopped == null &&
      (mesh.connected
        ? ['One of the brokers is away.', problems]
        : [
            'The monitor has no connection to the broker.',
            `${problems} It is blind until the broker returns: what is shown is the last that it heard.${carryOn}`,
          ]),
    mesh.history.problem && ['History:', mesh.history.problem],
    failure && ['That did not work.', failure],
  ].filter(Boolean);
}

export function drawFrame() {
  const { mesh, channel } = view;
  const headline = !mesh.healthy ? 'Needs attention' : quantity(mesh.summary[channel.name].average, channel);
  document.title = `${view.lost ? 'Reconnecting' : headline} · ${mesh.name} · ConsensusNode`;
  render(byId('mesh-name'), mesh.name);
  render(
    byId('channels'),
    mesh.channels.length < 2
      ? []
      : mesh.channels.map(({ name }) =>
          button(capital(name), () => change({ channelName: name }), { 'aria-pressed': name === channel.name }),
        ),
  );
  render(
    byId('footer'),
    h('span', null, mesh.brokers.map(broker => broker.url).join(', ')),
    h('span', { id: 'garbage' }, `${count(mesh.garbage, 'unreadable message')} skipped`),
    h('span', null, `History is kept for ${duration(mesh.history.retentionSeconds)}`),
    h('a', { href: exportLink(), download: '' }, 'Export the charted span as CSV'),
    h('a', { href: 'api/mesh' }, 'JSON'),
    h('a', { href: 'metrics' }, 'Prometheus metrics'),
  );
}
