// The three charts: values, disagreement and events.
import { button, byId, h, rem, render } from './dom.js';
import { NOTHING, count, exact, figure, moment, number, quantity } from './format.js';
import { Plot, colour, textStyle } from './plot.js';
import { currentSeries } from './series.js';
import { timeWindow } from './timeline.js';
import { view } from './view.js';

const LAYERS = { estimates: 'Average', readings: 'Readings', mean: 'Mean of the last readings', outputs: 'Thresholds' };
/** In rem. */
const NAME_WIDTH = 4.5;
const MARK_HEIGHTS = [0.25, 0.5, 1];
const NO_SERIES = {
  start: 0,
  stepSeconds: 1,
  nodes: [],
  outputs: [],
  mesh: { average: [], meanReading: [], disagreement: [], events: [] },
};

const hidden = new Set();
const [values, disagreement, events] = ['values-chart', 'disagreement-chart', 'events-chart'].map(id => new Plot(id, redraw));
let drawn = null;

addEventListener('themechange', redraw);

function redraw() {
  drawn = null;
  if (view.mesh) drawCharts();
}

export function drawCharts() {
  const { mesh, channel } = view;
  const series = currentSeries(drawCharts) ?? NO_SERIES;
  const chosen = series.nodes.find(node => node.name === view.named);
  drawNotes(mesh, series);
  if (drawn?.series === series && drawn.chosen === chosen) return;
  drawn = { series, chosen };

  // A point stands at the end of its step, which for the newest is the present.
  const { to } = timeWindow();
  const times = series.mesh.average.map((_, i) => Math.min(series.start + (i + 1) * series.stepSeconds - 1, to) * 1000);
  const empty = series === NO_SERIES ? null : whyEmpty(series, times);
  const data = { ...series, times, chosen, at: (column, time) => column[times.indexOf(time)] };
  const highest = Math.max(0, ...series.nodes.map(node => Math.max(...node.reading.map(Math.abs))));
  const gutter = Math.max(2.5, 1.2 + 0.42 * figure(highest, channel).length);
  values.draw({ ...valuesChart(data, channel), gutter, empty });
  disagreement.draw({ ...disagreementChart(data, channel), gutter });
  events.draw({ ...eventsChart(data), gutter: NAME_WIDTH + 0.6, empty });
}

function whyEmpty(series, times) {
  const first = series.mesh.average.findIndex(value => value != null);
  const { since } = view.mesh.history;
  const barelyBegun = series.stepSeconds > 1 && first > 0.9 * times.length && Date.parse(since) > times[0];
  return first < 0 ? 'Nothing was recorded in this time.' : barelyBegun ? `History begins at ${moment(since)}.` : null;
}

function drawNotes(mesh, series) {
  const toggle = layer => {
    if (!hidden.delete(layer)) hidden.add(layer);
    redraw();
  };
  const sampled = series.nodes.length > 0 && series.nodes.length < mesh.nodes.length;
  render(
    byId('chart-legend'),
    Object.entries(LAYERS)
      .filter(([layer]) => layer !== 'outputs' || series.outputs.length > 0)
      .map(([layer, title]) =>
        button([h('i', { class: `swatch ${layer}` }), title], () => toggle(layer), {
          class: 'plain',
          'aria-pressed': !hidden.has(layer),
        }),
      ),
    sampled && h('span', null, `${series.nodes.length} of ${number(mesh.nodes.length)} nodes drawn`),
  );
  render(
    byId('disagreement-note'),
    `The highest estimate less the lowest. Each may be ${quantity(view.channel.tolerance, view.channel)} either side of the true ` +
      `average, so up to ${quantity(2 * view.channel.tolerance, view.channel)} is agreement. It is wider while a change spreads.`,
  );
  render(
    byId('events-note'),
    mesh.traffic.ticks > 0 &&
      `${count(mesh.traffic.sent, 'message')} since the nodes started, against ${number(mesh.traffic.ticks)} for one on every tick`,
  );
}

/** Many nodes as one broken line, less the points inside level stretches: far cheaper to draw than a series for each. */
function strands(times, columns) {
  const stepMs = times[1] - times[0];
  const pointsAt = (value, i, column) =>
    value === column[i - 1] && value === column[i + 1]
      ? []
      : // A value between two gaps is drawn across its step, since a line through one point would not show.
        value != null && column[i - 1] == null && column[i + 1] == null
        ? [
            [times[i] - stepMs, value],
            [times[i], value],
          ]
        : [[times[i], value]];
  return columns.flatMap(column => [[times[0], null], ...column.flatMap(pointsAt)]);
}

const points = (times, column) => column.map((value, i) => [times[i], value]);

function line(id, data, lineStyle, extra) {
  return {
    id,
    type: 'line',
    data,
    lineStyle: { join: 'round', ...lineStyle },
    symbol: 'none',
    silent: true,
    emphasis: { disabled: true },
    ...extra,
  };
}

/** An unseen series with a point at every time, for the tooltip to hold on to. */
const ruler = (times, column) => line('ruler', points(times, column), { opacity: 0 });

const axisNumber = value => value.toLocaleString(undefined, { maximumFractionDigits: 6 });

/** An output's two thresholds as dotted lines. The one at which it switches on is solid for as long as it was on. */
function thresholds(times, { node, name, on }, channel) {
  const rule = view.mesh.outputs.find(output => output.node === node && output.name === name);
  if (!rule || hidden.has('outputs')) return [];
  const { from, to } = timeWindow();
  const style = { color: colour('high'), width: 1.2, type: [2, 3] };
  const level = (word, value, isUpper) =>
    line(
      `${node} ${name} ${word}`,
      [
        [from * 1000, value],
        [to * 1000, value],
      ],
      style,
      {
        tooltip: { show: false },
        z: 4,
        endLabel: caption(`${name} ${word} ${exact(value, channel)}`, 'muted', isUpper),
      },
    );
  const running = strands(times, [on.map(state => (state ? rule.onAt : null))]);
  return [
    level('on', rule.onAt, rule.onAt > rule.offAt),
    level('off', rule.offAt, rule.onAt < rule.offAt),
    line(`${node} ${name}`, running, { color: colour('high'), width: 4 }, { tooltip: { show: false } }),
  ];
}

/** Words at the right-hand end of a line. A function, because ECharts would read a string as a template. */
function caption(text, tint, above = true) {
  const place = { align: 'right', verticalAlign: above ? 'bottom' : 'top', distance: 0, offset: [0, above ? -6 : 6] };
  return {
    ...textStyle(),
    ...place,
    show: true,
    formatter: () => text,
    color: colour(tint),
    backgroundColor: colour('card'),
    padding: [1, 3],
  };
}

/** The node whose reading or estimate passes nearest to a point. */
function nearestLine({ times, nodes }, time, y, reach) {
  const index = Math.max(
    0,
    times.findLastIndex(candidate => candidate <= time),
  );
  let nearest = { name: null, distance: reach };
  for (const [, column] of [
    ['readings', 'reading'],
    ['estimates', 'estimate'],
  ].filter(([name]) => !hidden.has(name))) {
    for (const node of nodes) {
      const distance = Math.abs((node[column][index] ?? Infinity) - y);
      if (distance < nearest.distance) nearest = { name: node.name, distance };
    }
  }
  return nearest.name;
}

function valuesChart(data, channel) {
  const { times, mesh, nodes, outputs, chosen, at } = data;
  const layer = (name, columns) => (hidden.has(name) ? [] : strands(times, columns));
  const untipped = { tooltip: { show: false } };
  const own = chosen ? [chosen] : [];
  return {
    label: `Readings and estimates of ${channel.name} over time. The latest average is ${quantity(mesh.average.at(-1), channel)}.`,
    yAxis: {
      type: 'value',
      scale: true,
      boundaryGap: outputs.length > 0 ? ['4%', '4%'] : [0, 0],
      minInterval: 2 * channel.tolerance,
      axisLabel: { formatter: axisNumber },
    },
    series: [
      line(
        'readings',
        layer(
          'readings',
          nodes.map(node => node.reading),
        ),
        { color: colour('faint'), width: 1, opacity: nodes.length > 20 ? 0.6 : 0.9 },
        untipped,
      ),
      line(
        'estimates',
        layer(
          'estimates',
          nodes.map(node => node.estimate),
        ),
        { color: colour('accent'), width: 2.2 },
        untipped,
      ),
      line(
        'own reading',
        layer(
          'readings',
          own.map(node => node.reading),
        ),
        { color: colour('chosen'), width: 2 },
        { ...untipped, endLabel: chosen && caption(chosen.name, 'chosen') },
      ),
      line(
        'own estimate',
        layer(
          'estimates',
          own.map(node => node.estimate),
        ),
        { color: colour('chosen'), width: 1 },
        untipped,
      ),
      line('mean', layer('mean', [mesh.meanReading]), { color: colour('text'), width: 1.4, type: [5, 4] }, untipped),
      ...outputs.flatMap(output => thresholds(times, output, channel)),
      ruler(
        times,
        mesh.average.map((average, i) => average ?? nodes[0]?.reading[i]),
      ),
    ],
    nodeAt: (time, y, reach) => nearestLine(data, time, y, reach),
    tip: time => [
      [LAYERS.estimates, quantity(at(mesh.average, time), channel, 1)],
      [LAYERS.mean, quantity(at(mesh.meanReading, time), channel, 1)],
      ...outputs.map(({ name, on }) => [name, ['off', 'on'][at(on, time)] ?? NOTHING]),
      ...own.flatMap(node => [
        [`${node.name} reads`, quantity(at(node.reading, time), channel, 1)],
        [`${node.name} estimates`, quantity(at(node.estimate, time), channel, 1)],
      ]),
    ],
  };
}

function disagreementChart({ times, mesh, at }, channel) {
  const tolerances = Math.max(1, ...mesh.disagreement.map(value => value / channel.tolerance));
  const max = Number((channel.tolerance * 2 * Math.ceil(tolerances / 2 + 0.01)).toPrecision(6));
  return {
    label: `Disagreement over time. The latest is ${quantity(mesh.disagreement.at(-1), channel)}.`,
    timeLabels: false,
    yAxis: { type: 'value', min: 0, max, interval: max / 2, axisLabel: { formatter: axisNumber } },
    series: [
      line(
        'gap',
        points(times, mesh.disagreement),
        { color: colour('high'), width: 1.5 },
        { areaStyle: { color: colour('high'), opacity: 0.16 } },
      ),
    ],
    tip: time => [['Disagreement', quantity(at(mesh.disagreement, time), channel, 1)]],
  };
}

function eventsChart({ times, mesh, nodes, chosen, at, stepSeconds }) {
  const most = Math.max(1, ...nodes.map(node => Math.max(...node.events)));
  const pitch = Math.max(1, events.height - 2.2 * rem()) / Math.max(1, nodes.length);
  const rowHeight = Math.max(2, Math.min(14, 0.75 * pitch));

  // Where a step can hold many events, a taller mark means more of them.
  const heightOf = n => (stepSeconds === 1 ? 1 : MARK_HEIGHTS.find(share => n <= share * most));
  const marks = (tint, wanted, share) => ({
    id: `${tint} ${share}`,
    type: 'scatter',
    large: true,
    largeThreshold: 1,
    silent: true,
    symbol: 'rect',
    symbolSize: [2.5, Math.max(2, rowHeight * share)],
    itemStyle: { color: colour(tint), opacity: 0.4 + 0.6 * share },
    tooltip: { show: false },
    data: nodes.flatMap((node, row) =>
      node.events.flatMap((n, i) => (n > 0 && wanted(node) && heightOf(n) === share ? [[times[i], row]] : [])),
    ),
  });
  return {
    yAxis: {
      type: 'category',
      inverse: true,
      data: nodes.map(node => node.name),
      axisLine: { show: false },
      axisTick: { show: false },
      axisLabel: { width: NAME_WIDTH * rem(), overflow: 'truncate', ellipsis: '…', interval: Math.floor((0.8 * rem()) / pitch) },
    },
    series: [
      ...MARK_HEIGHTS.flatMap(share => [
        marks('accent', node => node !== chosen, share),
        marks('chosen', node => node === chosen, share),
      ]),
      ruler(
        times,
        times.map(() => 0),
      ),
    ],
    nodeAt: (_, row) => nodes[Math.round(row)]?.name,
    tip: time => [
      ['Messages from all nodes', number(at(mesh.events, time))],
      ...(chosen ? [[`From ${chosen.name}`, number(at(chosen.events, time))]] : []),
    ],
  };
}
