'use strict';
// Draws the figures of one run from the JSON that the page holds (FigureData.cs). Text from that data is never parsed as HTML.
(() => {
  const byId = id => document.getElementById(id);
  const run = JSON.parse(byId('data').textContent);
  const inUnits = seconds => seconds / run.timeUnit.seconds;
  const times = run.times.map(inUnits);
  const dark = matchMedia('(prefers-color-scheme: dark)');
  const themed = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const picked = () => Number(byId('node').value);
  const points = values => values.map((value, i) => [times[i], value]);
  const short = value => Math.abs(value) >= 1e7 ? value.toExponential(1).replace('.0', '') : String(Number(value.toPrecision(8)));
  const line = (values, lineStyle, more) => ({ type: 'line', data: points(values), symbol: 'none', silent: true, lineStyle, ...more });

  const nodeLines = (rows, colour) => rows.map((values, node) => node === picked()
    ? line(values, { color: themed('chosen'), width: 2.5 }, { z: 5 })
    : line(values, { color: themed(colour), width: 1, opacity: picked() >= 0 ? 0.15 : rows.length > 12 ? 0.35 : 0.8 }));

  const meanLines = channel => channel.means.map(values => line(values, { color: themed('text'), width: 1.5, type: [5, 4] }, { z: 6 }));

  function band({ low, high }) {
    const outline = [...points(low), ...points(high).reverse()].filter(([, value]) => value !== null);
    const style = { fill: themed('faint'), opacity: 0.22 };
    const renderItem = (_, api) => ({ type: 'polygon', shape: { points: outline.map(point => api.coord(point)) }, style });

    // The scale takes no notice of a custom shape, so its edges are also there as lines that are not drawn.
    return [{ type: 'custom', data: [0], renderItem, clip: true, silent: true, z: 1, encode: { x: -1, y: -1 } },
      ...[low, high].map(edge => line(edge, { opacity: 0 }))];
  }

  // Values that span a wide range get a logarithmic scale, on which zero has no place.
  function positiveFigure(name, rows, lines, describe) {
    const sorted = rows.flat().filter(value => value > 0).sort((a, b) => a - b);
    const wide = sorted.at(-1) > 30 * sorted[0];
    const drawable = wide ? rows.map(values => values.map(value => value > 0 ? value : null)) : rows;
    return frame({ name, type: wide ? 'log' : 'value' }, lines(drawable), { tooltip: tooltip(describe) });
  }

  function errorScale(channel) {
    const limit = byId('fit').checked ? channel.fullErrorLimit : channel.usualErrorLimit;
    return { min: -limit, max: limit, interval: limit / 2 };
  }

  function tooltip(describe) {
    const formatter = ([{ dataIndex }]) => {
      const box = document.createElement('div');
      box.style.whiteSpace = 'pre';
      box.textContent = [`${Number(times[dataIndex].toPrecision(5))} ${run.timeUnit.name}`, ...describe(dataIndex)].join('\n');
      return box;
    };
    const colours = { backgroundColor: themed('card'), borderColor: themed('line'), textStyle: { color: themed('text') } };
    return { trigger: 'axis', confine: true, formatter, ...colours };
  }

  const describeNodes = (rows, means = []) => i => {
    const ranked = rows.map((values, node) => [values[i], run.nodes[node]]).filter(([value]) => value !== null).sort((a, b) => a[0] - b[0]);
    return [
      ...means.filter(values => values[i] !== null).map(values => `mean ${values[i]}`),
      ...(picked() >= 0 ? [`${run.nodes[picked()]}: ${rows[picked()][i] ?? 'none'}`] : []),
      ...(ranked.length ? [`highest ${ranked.at(-1).join(', ')}`, `lowest ${ranked[0].join(', ')}`] : []),
    ];
  };

  function frame(yAxis, series, more) {
    const axis = {
      axisLabel: { color: themed('muted'), formatter: short, hideOverlap: true },
      axisLine: { show: false, onZero: false },
      axisTick: { show: false },
      splitLine: { lineStyle: { color: themed('line') } },
      nameTextStyle: { color: themed('muted') },
    };
    const grip = { color: themed('card'), borderColor: themed('faint') };
    return {
      animation: false,
      textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
      grid: { left: 56, right: 10, top: 32, bottom: 66 },
      xAxis: {
        ...axis, type: 'value', min: 0, max: times.at(-1), name: run.timeUnit.name, nameLocation: 'middle', nameGap: 24,
        splitLine: { show: false }, axisLabel: { ...axis.axisLabel, showMaxLabel: false },
      },
      yAxis: { ...axis, type: 'value', scale: true, ...yAxis },
      dataZoom: [{
        type: 'slider', height: 14, bottom: 6, showDataShadow: false, showDetail: false, brushSelect: false, filterMode: 'none',
        borderColor: themed('line'), backgroundColor: 'transparent', fillerColor: themed('well'), handleSize: 20, handleStyle: grip,
      }],
      series,
      ...more,
    };
  }

  function eventFigure() {
    const { counts, shades, areMarks } = run.events;
    const edges = run.events.edges.map(inUnits);
    const shadeOf = count => shades.findLast(shade => shade.floor <= count);

    // One path for each shade, since a day has tens of thousands of cells. A gap keeps cells apart.
    const series = shades.map(shade => {
      const cells = counts.flatMap((row, node) => row.flatMap((count, i) => shadeOf(count) === shade ? [[node, i]] : []));
      const itemStyle = { color: themed('accent'), opacity: shade.opacity };
      const renderItem = (_, api) => {
        const height = Math.min(16, 0.8 * api.size([0, 1])[1]);
        const pathData = cells.map(([node, i]) => {
          const [[left, middle], [right]] = [api.coord([edges[i], node]), api.coord([edges[i + 1], node])];
          const width = Math.max(1, 0.9 * (right - left));
          return `M${left} ${middle - height / 2}h${width}v${height}h${-width}z`;
        }).join('');
        return { type: 'path', shape: { pathData }, style: { fill: itemStyle.color, opacity: shade.opacity } };
      };
      return { type: 'custom', name: shade.label, data: [0], renderItem, itemStyle, clip: true, silent: true, encode: { x: -1, y: -1 } };
    });
    const color = (_, node) => themed(node === picked() ? 'chosen' : 'muted');
    const axisLabel = { color, width: 48, overflow: 'truncate', fontSize: 11 };
    return frame({ type: 'category', data: run.nodes, inverse: true, axisLabel, splitLine: { show: false } }, series, {
      legend: { show: !areMarks, top: 6, right: 0, itemWidth: 10, itemHeight: 10, selectedMode: false, textStyle: { color: themed('muted') } },
    });
  }

  function figures(channel) {
    const name = channel.unit ?? '';
    const unshown = tracks => run.nodes.length < run.nodeCount ? band(tracks) : [];
    const tracked = (tracks, colour) => frame({ name }, [...unshown(tracks), ...nodeLines(tracks.nodes, colour), ...meanLines(channel)],
      { tooltip: tooltip(describeNodes(tracks.nodes, channel.means)) });
    const bounds = [1, -1].map(sign => line(times.map(() => sign * channel.tolerance), { color: themed('text'), width: 1, type: 'dotted' }, { z: 6 }));
    return {
      readings: tracked(channel.readings, 'faint'),
      estimates: tracked(channel.estimates, 'accent'),
      errors: frame({ name, ...errorScale(channel) }, [...band(channel.errors), ...nodeLines(channel.errors.nodes, 'high'), ...bounds],
        { tooltip: tooltip(describeNodes(channel.errors.nodes)) }),
      gains: positiveFigure(`${name} per second`, channel.gains, rows => nodeLines(rows, 'low'), describeNodes(channel.gains)),
      events: eventFigure(),
      traffic: positiveFigure('% of ticks', [run.sendPercent], ([row]) => [line(row, { color: themed('accent'), width: 1.5 })],
        i => [`${run.sendPercent[i]}% of ticks`]),
    };
  }

  function draw() {
    const channel = run.channels[byId('channel').selectedIndex];
    for (const [id, option] of Object.entries(figures(channel))) {
      const { title, text } = channel.captions[id] ?? run.captions[id];
      const figure = byId(id).closest('figure');
      figure.querySelector('h2').textContent = title;
      figure.querySelector('p').textContent = text;
      const chart = echarts.getInstanceByDom(byId(id)) ?? echarts.init(byId(id));
      const zoom = chart.getOption()?.dataZoom[0];
      Object.assign(option.dataZoom[0], zoom && { start: zoom.start, end: zoom.end });
      chart.group = 'run';
      chart.setOption(option, { notMerge: true });
    }
  }

  run.channels.forEach(channel => byId('channel').add(new Option(channel.name)));
  run.nodes.forEach((name, node) => byId('node').add(new Option(name, node)));
  byId('channel-choice').hidden = run.channels.length === 1;
  document.querySelector('form').addEventListener('change', draw);
  dark.addEventListener('change', draw);
  addEventListener('resize', () => document.querySelectorAll('.chart').forEach(chart => echarts.getInstanceByDom(chart).resize()));
  draw();
  echarts.connect('run');
})();
