// Each state has a shape and a word of its own, so that none is told by colour alone.
import { h } from './dom.js';

const CIRCLE = 'M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0';
const TRIANGLE = 'M0-9.5 10 8H-10zM0-2.5v4M0 4.8v.1';
const CROSSED = `${CIRCLE}M-3.5-3.5l7 7M3.5-3.5l-7 7`;

/** Worst first. Shapes are about 20 units wide, around the origin. */
export const STATES = {
  offline: { word: 'offline', path: CROSSED },
  stale: { word: 'silent', path: `${CIRCLE}M-4 0h8` },
  missing: { word: 'not seen', path: CIRCLE },
  unconfigured: { word: 'unconfigured', path: 'M-7.5-7.5h15v15h-15z' },
  fault: { word: 'fault', path: TRIANGLE },
  aside: { word: 'set aside', path: `${CIRCLE}M-6 6 6-6` },
  relay: { word: 'relay', path: 'M0-10 10 0 0 10-10 0z' },
  online: { word: 'online', path: CIRCLE },
};

const TONES = { good: `${CIRCLE}M-4 .5l3 3 5-6`, warn: TRIANGLE, bad: TRIANGLE, plain: `${CIRCLE}M0 0v4M0-4v.1` };

export const isRunning = node => node.state === 'online' || node.state === 'relay';

/** With a channel, its state on that channel alone: a fault on another does not count. */
export function stateOf(node, channel) {
  if (!isRunning(node)) return node.state;
  if (channel && node.reading[channel.name] != null) return 'online';
  const aside = channel ? channel.name in node.aside : Object.keys(node.aside).length > 0;
  return aside ? 'aside' : node.fault ? 'fault' : channel ? 'relay' : node.state;
}

const DOUBTS = { farFromRest: 'far from the rest', outsideRange: 'outside the expected range' };
const STANDINGS = { held: 'holding its last average', alone: 'alone, going by its own reading' };

/** What there is to say of a node. It is empty for one that is simply running. */
export function remarks(node) {
  const state = stateOf(node);
  const sentences = [
    state === 'aside' ? 'set aside: too far from the rest' : state !== 'online' && state !== 'fault' && STATES[state].word,
    node.fault && (node.fault.startsWith('output ') ? node.fault : `sensor fault: ${node.fault}`),
    ...new Set(Object.values(node.doubts).map(doubt => DOUBTS[doubt])),
    STANDINGS[node.standing],
    node.planned === false && 'not in the mesh file',
  ];
  return sentences.filter(Boolean).join(', ');
}

export const describe = node => remarks(node) || STATES.online.word;

export const glyph = (state, attributes) => h('path', { class: `glyph ${state}`, d: STATES[state].path, ...attributes });

export const badge = state => h('svg', { class: 'badge', viewBox: '-11 -11 22 22', 'aria-hidden': true }, glyph(state));

export const mark = tone =>
  h('svg', { class: `mark ${tone}`, viewBox: '-11 -11 22 22', 'aria-hidden': true }, h('path', { d: TONES[tone] }));
