// What the mesh switches: each output's state, and its rule in words.
import { button, byId, h, render } from './dom.js';
import { capital, count, exact } from './format.js';
import { change, naming, view } from './view.js';

const MOST_SHOWN = 12;
const FALLBACKS = { off: 'stays off', on: 'stays on', hold: 'stays as it is', reading: 'goes by its own reading' };

export function drawOutputs() {
  const { outputs } = view.mesh;
  const more = outputs.length - MOST_SHOWN;
  render(
    byId('outputs'),
    outputs.slice(0, MOST_SHOWN).map(card),
    more > 0 && h('p', { class: 'card output note' }, `${count(more, 'more output')}: open a node to see its own.`),
  );
}

export const stateWord = output => (output.on == null ? 'Unknown' : output.on ? 'On' : 'Off');

function card(output) {
  const node = view.mesh.nodes.find(candidate => candidate.name === output.node);
  const word = stateWord(output);
  const place = button(`at ${output.node}`, () => change({ node: output.node }), { class: 'plain note', ...naming(output.node) });
  return h(
    'div',
    { class: 'card output', 'data-output': output.name },
    h('span', { class: `switch ${word.toLowerCase()}` }, word),
    h(
      'div',
      null,
      h('h2', null, capital(output.name), ' ', place),
      h('p', { class: 'note' }, rule(output), ' ', reason(output, node)),
    ),
  );
}

function rule({ channel: name, onAt, offAt }) {
  const channel = view.mesh.channels.find(candidate => candidate.name === name);
  if (!channel) return 'It is not in the mesh file.';
  const [on, off] = onAt > offAt ? ['above', 'below'] : ['below', 'above'];
  return `On when the average ${name} is ${on} ${exact(onAt, channel)}, off ${off} ${exact(offAt, channel)}.`;
}

// Why it may not be following its rule just now.
function reason(output, node) {
  if (output.on == null) return h('span', { class: 'warn' }, 'Its node does not say.');
  if (node.fault?.startsWith(`output ${output.name}:`)) return h('span', { class: 'bad' }, `${capital(node.fault)}.`);
  if (node.standing === 'held') return 'It waits while its node settles.';
  const adrift = node.standing === 'alone' || node.reportedEstimate[output.channel] == null;
  return adrift && output.fallback && h('span', { class: 'warn' }, `With no average, it ${FALLBACKS[output.fallback]}.`);
}
