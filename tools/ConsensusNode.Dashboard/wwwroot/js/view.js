// What the page shows, and the one way to change it. The visitor's choices live in the address, so a view can be bookmarked.

const BOOKMARKED = ['channelName', 'node', 'span', 'end'];
const key = name => name.replace('Name', '');
const listeners = [];

export const view = {
  /** The latest document from api/stream. */
  mesh: null,
  /** The monitor cannot be reached, so `mesh` is out of date. */
  lost: false,
  /** Why the visitor's last request failed. */
  failure: null,
  channelName: null,
  /** The name of the node whose detail is open. */
  node: null,
  /** The name of the node under the pointer, wherever that is. */
  hovered: null,
  /** The charts show `span` seconds up to `end`, in Unix seconds; a null end follows the present. */
  span: null,
  end: null,

  get channel() {
    return this.mesh.channels.find(channel => channel.name === this.channelName) ?? this.mesh.channels[0];
  },

  /** The node that stands out in the table, the charts and the map. */
  get named() {
    return this.hovered ?? this.node;
  },

  /** The monitor's time, in Unix seconds. The visitor's clock may differ. */
  get now() {
    return Math.floor(Date.parse(this.mesh.time) / 1000);
  },
};

export function onChange(listener) {
  listeners.push(listener);
}

export function change(changes = {}) {
  Object.assign(view, changes);
  if (BOOKMARKED.some(name => name in changes)) {
    const chosen = BOOKMARKED.filter(name => view[name] != null).map(name => [key(name), view[name]]);
    history.replaceState(null, '', chosen.length ? `#${new URLSearchParams(chosen)}` : location.pathname);
  }
  listeners.forEach(listener => listener());
}

export function hover(name) {
  if (name !== view.hovered) change({ hovered: name });
}

/** The attributes of an element that names a node everywhere while the pointer is over it. */
export const naming = name => ({ onpointerenter: () => hover(name), onpointerleave: () => hover(null) });

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const seconds = name => (/^[1-9]\d{0,9}$/.test(address.get(name)) ? Number(address.get(name)) : null);
  change({ channelName: address.get('channel'), node: address.get('node'), span: seconds('span'), end: seconds('end') });
}

addEventListener('hashchange', readAddress);
readAddress();
