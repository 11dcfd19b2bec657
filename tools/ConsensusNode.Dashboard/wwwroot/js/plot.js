// One ECharts chart over the time window: its axes, colours, tooltip and drag to zoom.
import { byId, h, rem, render } from './dom.js';
import { moment, tick } from './format.js';
import { timeWindow, zoomTo } from './timeline.js';
import { hover } from './view.js';

/** In pixels. */
const SHORTEST_DRAG = 8;
const POINTER_REACH = 10;

export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const textStyle = () => ({
  color: colour('muted'),
  fontSize: 0.72 * rem(),
  fontFamily: getComputedStyle(document.body).fontFamily,
});

export class Plot {
  #element;
  #chart;
  #option;
  #nodeAt;
  #visible = true;

  constructor(id, onResize) {
    this.#element = byId(id);
    new ResizeObserver(() => {
      this.#chart?.resize();
      onResize();
    }).observe(this.#element);

    // A chart that is scrolled out of sight is not worth a phone's battery.
    new IntersectionObserver(entries => {
      this.#visible = entries.at(-1).isIntersecting;
      this.#paint();
    }).observe(this.#element);
    this.#element.addEventListener(
      'pointerdown',
      event => event.pointerType === 'mouse' && event.button === 0 && this.#drag(event),
    );
    this.#element.addEventListener('pointermove', event => this.#point(event));
    this.#element.addEventListener('pointerleave', () => hover(null));
  }

  get height() {
    return this.#element.clientHeight;
  }

  /**
   * `gutter` is the room for the y axis, in rem. `tip(time)` gives the tooltip's rows, as pairs of name and value.
   * `empty` is shown in place of missing data. `nodeAt(time, y, reach)` names the node that is drawn within `reach` of a point.
   */
  draw({ series, yAxis, gutter, tip, empty, label, nodeAt, timeLabels = true }) {
    this.#nodeAt = nodeAt;
    const { from, to, span } = timeWindow();
    const [text, unit] = [textStyle(), rem()];
    const lastLabel = (to - (span * 1.3 * unit) / this.#element.clientWidth) * 1000;
    if (label) this.#element.setAttribute('aria-label', label);
    this.#option = {
      animation: false,
      title: {
        text: empty ?? '',
        left: 'center',
        top: 'middle',
        textStyle: { ...text, fontSize: 0.875 * unit, fontWeight: 400 },
      },

      // Fixed margins: a grid that made room for its labels would twitch as they scroll past its edge.
      grid: {
        outerBoundsMode: 'none',
        left: gutter * unit,
        right: 0.5 * unit,
        top: 0.7 * unit,
        bottom: (timeLabels ? 1.5 : 0.6) * unit,
      },
      xAxis: {
        type: 'time',
        min: from * 1000,
        max: to * 1000,
        splitNumber: Math.max(2, Math.floor(this.#element.clientWidth / (8 * unit))),
        axisLine: { onZero: false, lineStyle: { color: colour('line') } },
        axisTick: { show: false },
        axisLabel: {
          ...text,
          show: timeLabels,
          formatter: time => (time > lastLabel ? '' : tick(time, span)),
          hideOverlap: true,
        },
      },
      yAxis: { splitLine: { lineStyle: { color: colour('line') } }, ...yAxis, axisLabel: { ...text, ...yAxis.axisLabel } },
      tooltip: {
        trigger: 'axis',
        confine: true,
        transitionDuration: 0,
        backgroundColor: colour('card'),
        borderColor: colour('line'),
        textStyle: { color: colour('text'), fontFamily: text.fontFamily },
        axisPointer: { axis: 'x', lineStyle: { color: colour('faint') } },
        formatter: ([{ axisValue }]) => tooltip(axisValue, tip(axisValue)),
      },
      series,
    };
    this.#paint();
  }

  #paint() {
    if (!this.#visible || !this.#option || this.#element.clientWidth === 0) return;
    this.#chart ??= echarts.init(this.#element);
    this.#chart.setOption(this.#option, { replaceMerge: 'series' });
    this.#option = null;
  }

  #point(event) {
    if (!this.#chart || !this.#nodeAt) return;
    const { left, top } = this.#element.getBoundingClientRect();
    const at = below => this.#chart.convertFromPixel('grid', [event.clientX - left, event.clientY - top + below]);
    const [time, y] = at(0);
    hover(this.#nodeAt(time, y, Math.abs(at(POINTER_REACH)[1] - y)) ?? null);
  }

  #drag(down) {
    const offset = event => event.clientX - this.#element.getBoundingClientRect().left;
    const range = event =>
      [offset(down), offset(event)].map(x => Math.min(Math.max(x, 0), this.#element.clientWidth)).sort((a, b) => a - b);
    const band = this.#element.appendChild(Object.assign(document.createElement('div'), { className: 'selection' }));
    const dragging = new AbortController();
    addEventListener(
      'pointermove',
      event => {
        const [left, right] = range(event);
        Object.assign(band.style, { left: `${left}px`, width: `${right - left}px` });
      },
      { signal: dragging.signal },
    );
    addEventListener(
      'pointerup',
      event => {
        dragging.abort();
        band.remove();
        const [left, right] = range(event);
        if (right - left >= SHORTEST_DRAG)
          zoomTo(...[left, right].map(x => this.#chart.convertFromPixel({ xAxisIndex: 0 }, x) / 1000));
      },
      { signal: dragging.signal },
    );
  }
}

// An element, because ECharts would read a string as HTML.
function tooltip(time, rows) {
  const box = document.createElement('div');
  render(
    box,
    h(
      'div',
      { class: 'tip' },
      h('strong', null, moment(time)),
      rows.map(([name, value]) => [h('span', null, name), h('b', null, value)]),
    ),
  );
  return box;
}
