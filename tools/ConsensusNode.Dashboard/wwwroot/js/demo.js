// The demo's controls. A mesh of real nodes has no `demo`, and gets none of them.
import { button, byId, h, render } from './dom.js';
import { postDemo } from './server.js';
import { change, view } from './view.js';

const FAILURE_SHOWN_MS = 6000;

const NODE_CONTROLS = [
  { list: 'offNodes', harm: ['off', 'Switch off'], undo: ['on', 'Switch on'] },
  { list: 'brokenSensors', harm: ['break', 'Break sensor'], undo: ['repair', 'Repair sensor'] },
  { list: 'warmSensors', harm: ['warm', 'Warm up'], undo: ['cool', 'Let it cool'] },
];

async function order(action, node, neighbour) {
  try {
    const demo = await postDemo({ action, node, neighbour });
    change({ mesh: { ...view.mesh, demo } });
  } catch (error) {
    change({ failure: error.message });
    setTimeout(() => change({ failure: null }), FAILURE_SHOWN_MS);
  }
}

export function drawDemo() {
  const { demo } = view.mesh;
  const harmed = demo && Object.values(demo).some(harm => harm === true || harm?.length > 0);
  render(
    byId('demo'),
    demo && [
      h('span', { class: 'note hint' }, 'Pick a node to warm it up or switch it off, or'),
      demo.brokerStopped != null &&
        button(
          `${demo.brokerStopped ? 'Start' : 'Stop'} the broker`,
          () => order(demo.brokerStopped ? 'start-broker' : 'stop-broker'),
          {
            id: 'broker',
            class: harmed ? null : 'primary',
          },
        ),
      button('Split the mesh', () => order('split'), { id: 'split' }),
      button('Heal everything', () => order('heal'), { id: 'heal', class: harmed ? 'primary' : null, 'aria-disabled': !harmed }),
    ],
  );
}

export function nodeControls(name) {
  const { demo } = view.mesh;
  return (
    demo &&
    h(
      'div',
      { class: 'controls', role: 'group', 'aria-label': 'Demo controls' },
      NODE_CONTROLS.map(({ list, harm, undo }) => {
        const harmed = demo[list].includes(name);
        const [action, label] = harmed ? undo : harm;
        return button(label, () => order(action, name), { class: harmed ? 'primary' : null, 'data-action': action });
      }),
    )
  );
}

/** What can be done to a link now: its verb, and the function that does it. */
export function linkControl(a, b) {
  const cut = view.mesh.demo.cutLinks.some(link => (link.a === a && link.b === b) || (link.a === b && link.b === a));
  return { verb: cut ? 'Mend' : 'Cut', act: () => order(cut ? 'mend' : 'cut', a, b) };
}
