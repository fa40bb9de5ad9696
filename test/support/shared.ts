// What a worker starts once for all of its spec files. Modules are loaded anew for each file, so it is kept globally.
import { Browsers } from '../../src/capture/browsers/browsers.js';
import { ImageWorkers } from '../../src/compare/image-workers.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { ROOT } from './folders.js';

export const shared = (globalThis[Symbol.for('test.shared')] ??= start());

function start() {
  // Vitest ends a worker with this signal. Playwright ends its browser and removes its folders only on `exit`.
  process.once('SIGTERM', () => {
    process.emit('exit', 0);
    process.kill(process.pid, 'SIGTERM');
  });
  return {
    browsers: new Browsers(resolveConfig({ cache: false }, ROOT)),
    images: Object.assign(new ImageWorkers(), { close: async () => undefined }),
    namedBrowser: process.env.ROUTEPROOF_BROWSER,
  };
}

/**
 * Has a session use the worker's image workers, and its browser and fingerprint too, unless it asks for
 * another browser with `launchOptions`, `connect` or ROUTEPROOF_BROWSER.
 */
export function shareWith(session) {
  const { browsers, images, namedBrowser } = shared;
  const [openCapture, close] = [session.openCapture.bind(session), session.close.bind(session)];
  const captures = [];
  Object.assign(session, {
    images,
    async openCapture(...args) {
      const capture = await openCapture(...args);
      captures.push(capture);
      if (browsers.suit(session.config) && process.env.ROUTEPROOF_BROWSER === namedBrowser) {
        Object.assign(capture.browsers, {
          get: (name) => browsers.get(name),
          renderer: (name) => browsers.renderer(name),
        });
      }
      return capture;
    },
    // The tabs would otherwise last as long as the browser.
    close: () => close().finally(() => Promise.all(captures.splice(0).map((capture) => capture.close()))),
  });
}

/** Has all runs of a session take their tabs from one pool for each side, as the batches of one run do. */
export function keepTabs(session) {
  const [openCapture, close] = [session.openCapture.bind(session), session.close.bind(session)];
  const opened = new Map();
  let isClosing = false;
  const open = async (...args) => {
    const capture = await openCapture(...args);
    const closeTabs = capture.close.bind(capture);
    return Object.assign(capture, { close: async () => isClosing && closeTabs() });
  };
  Object.assign(session, {
    openCapture(pairing, side) {
      const name = side ? 'base' : 'site';
      if (!opened.has(name)) opened.set(name, open(pairing, side));
      return opened.get(name);
    },
    close: () => ((isClosing = true), close()),
  });
}
