// Numbers, times and counts as people read them.

export const NOTHING = '–';

const numberFormats = [];
const dateFormat = options => new Intl.DateTimeFormat(undefined, { hourCycle: 'h23', ...options });
const HOUR_MINUTE = { hour: '2-digit', minute: '2-digit' };
const DAY_MONTH = { day: 'numeric', month: 'short' };
const secondsFormat = dateFormat({ ...HOUR_MINUTE, second: '2-digit' });
const minutesFormat = dateFormat(HOUR_MINUTE);
const dayFormat = dateFormat(DAY_MONTH);

export function number(value, decimals = 0) {
  if (value == null) return NOTHING;
  numberFormats[decimals] ??= new Intl.NumberFormat(undefined, {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });

  // Adding zero turns a rounded -0 into 0.
  return numberFormats[decimals].format(Number(value.toFixed(decimals)) + 0).replace('-', '−');
}

/** A channel's value, to as many decimals as its tolerance has. */
export function figure(value, channel, extraDecimals = 0) {
  const decimals = channel.tolerance.toFixed(6).replace(/0+$/, '').split('.')[1].length;
  return number(value, Math.min(decimals + extraDecimals, 6));
}

export function quantity(value, channel, extraDecimals = 0) {
  return value == null ? NOTHING : `${figure(value, channel, extraDecimals)}\u00a0${channel.unit ?? ''}`.trim();
}

/** A setting, with the decimals that it has. */
export const exact = (value, channel) =>
  `${value.toLocaleString(undefined, { maximumFractionDigits: 6 }).replace('-', '−')}\u00a0${channel.unit ?? ''}`.trim();

// Rounded down, so that a mesh which sends anything never claims 100%.
export const percent = share => (share == null ? NOTHING : `${number(Math.floor(share * 1000) / 10, 1)}%`);

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

export const partName = index => `Part ${index + 1}`;

export function duration(seconds) {
  if (seconds == null) return NOTHING;
  const whole = Math.max(0, Math.round(seconds));
  const units = [
    [Math.floor(whole / 86400), 'd'],
    [Math.floor(whole / 3600) % 24, 'h'],
    [Math.floor(whole / 60) % 60, 'min'],
    [whole % 60, 's'],
  ];
  const first = units.findIndex(([n]) => n > 0);
  return first < 0
    ? '0 s'
    : units
        .slice(first, first + 2)
        .filter(([n]) => n > 0)
        .map(unit => unit.join(' '))
        .join(' ');
}

/** The time of day, with the date unless it is today's. */
export function moment(time) {
  const date = new Date(time);
  return (date.toDateString() === new Date().toDateString() ? '' : `${dayFormat.format(date)} `) + secondsFormat.format(date);
}

/** A label for a time axis: as short as the tick allows. */
export function tick(time, spanSeconds) {
  const date = new Date(time);
  return (
    date.getSeconds() || spanSeconds < 300 ? secondsFormat : date.getHours() || date.getMinutes() ? minutesFormat : dayFormat
  ).format(date);
}

export function ago(time, now) {
  return time ? `${duration((Date.parse(now) - Date.parse(time)) / 1000)} ago` : NOTHING;
}
