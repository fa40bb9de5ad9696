export { accessibilityPlugin, type AccessibilityOptions } from './accessibility/plugin.js';
export { figmaPlugin, type FigmaOptions } from './figma/plugin.js';
export { layoutPlugin, type LayoutOptions } from './layout/plugin.js';
export { monitorPlugin, type MonitorOptions } from './monitor/plugin.js';
export { perfBudgetsPlugin, type PerfBudgetsOptions } from './perf/plugin.js';
export { slackPlugin } from './slack/plugin.js';
export { thirdPartyPlugin, type ThirdPartyOptions } from './third-party/plugin.js';
