export { figmaPlugin, type FigmaOptions } from './figma/plugin.js';
export { monitorPlugin, type MonitorOptions } from './monitor/plugin.js';
export { perfBudgetsPlugin, type PerfBudgetsOptions } from './perf/plugin.js';
export { slackPlugin } from './slack/plugin.js';
