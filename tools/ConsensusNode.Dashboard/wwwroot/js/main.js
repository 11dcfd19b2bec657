import { drawCharts } from './charts.js';
import { drawDemo } from './demo.js';
import { drawDetail } from './detail.js';
import { byId } from './dom.js';
import { drawConnection, drawFrame } from './frame.js';
import { drawLog } from './log.js';
import { drawMap } from './map.js';
import { drawNodes } from './nodes.js';
import { drawOutputs } from './outputs.js';
import { follow } from './server.js';
import { drawSummary } from './summary.js';
import { drawTimeline } from './timeline.js';
import { change, onChange, view } from './view.js';

const PARTS = [drawFrame, drawSummary, drawOutputs, drawDemo, drawTimeline, drawDetail, drawLog, drawNodes, drawMap, drawCharts];

onChange(() => {
  drawConnection();
  if (!view.mesh) return;
  byId('main').hidden = false;
  PARTS.forEach(draw => draw());
});

follow(
  mesh => change({ mesh, lost: false }),
  () => change({ lost: true }),
);
