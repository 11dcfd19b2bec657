// The charts' data. It is read from history once, and after that only its newest steps are asked for.
import { getHistory } from './server.js';
import { timeWindow } from './timeline.js';
import { view } from './view.js';

const POINTS = 300;
/** More lines than this are a blur. The mesh's own figures always cover every node. */
const MAX_NODES = 60;
/** A long step's last point is still filling, and is read again this often. */
const REFRESH_SECONDS = 10;

let held = null;
let loading = false;

/** What api/history answered for the present view, or null. `onLoaded` is called when there is something newer. */
export function currentSeries(onLoaded) {
  const { from, to, span } = timeWindow();
  const query = { channel: view.channel.name, step: `${Math.ceil(span / POINTS)}s`, nodes: chartedNodes().join(',') };
  const outputs = view.mesh.outputs.map(output => [output.node, output.name, output.channel]);
  const key = JSON.stringify([query, span, view.end, view.channel.unit, outputs]);
  const fresh = held?.key === key && to >= held.to && to - held.to < Math.min(held.series.stepSeconds, REFRESH_SECONDS);
  if (!fresh && !loading && !view.lost) load(key, query, from, to).then(loaded => loaded && onLoaded());
  return held?.series.channel === query.channel ? held.series : null;
}

async function load(key, query, from, to) {
  const old = held?.key === key && held.to > from && held.to <= to ? held.series : null;
  loading = true;

  // A failure needs no word here: the stream reports a lost monitor, and the next update asks again.
  const answer = await getHistory(
    old ? { ...query, step: `${old.stepSeconds}s`, from: held.to, to } : { ...query, from, to },
  ).catch(() => null);
  loading = false;
  if (answer && old && answer.outputs.length !== old.outputs.length) held = null;
  else if (answer) held = { key, to, series: old ? join(old, answer, from) : answer };
  return answer != null;
}

function join(old, tail, from) {
  const first = Math.max(0, Math.floor((from - old.start) / old.stepSeconds));
  const last = (tail.start - old.start) / old.stepSeconds;
  const columns = (before, after) =>
    Object.fromEntries(
      Object.entries(after).map(([name, values]) => [
        name,
        Array.isArray(values) ? before[name].slice(first, last).concat(values) : values,
      ]),
    );
  return {
    ...tail,
    start: old.start + first * old.stepSeconds,
    mesh: columns(old.mesh, tail.mesh),
    nodes: tail.nodes.map((node, index) => columns(old.nodes[index], node)),
    outputs: tail.outputs.map((output, index) => columns(old.outputs[index], output)),
  };
}

/** Every node of a small mesh, and an even sample of a large one with the chosen node among them. */
function chartedNodes() {
  const { nodes } = view.mesh;
  const stride = Math.ceil(nodes.length / MAX_NODES);
  return nodes.filter((node, index) => index % stride === 0 || node.name === view.node).map(node => node.name);
}
