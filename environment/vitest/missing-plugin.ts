import type { ExpectStatic } from 'vitest';
import { RouteproofError } from '../../src/messages/errors.js';

/** Under a Vitest config without the plugin, a matcher says what to do, in place of "Invalid Chai property". */
export function explainMissingMatchers(): void {
  const expect = Reflect.get(globalThis, Symbol.for('expect-global')) as ExpectStatic | undefined;
  for (const name of ['toMatchBaseline', 'toRenderRoute']) {
    if (!expect || name in expect) continue;
    expect.extend({
      [name]() {
        throw new RouteproofError(`${name} is not set up by the Vitest config that runs this file.`, {
          remedy:
            'Add routeproof() from routeproof/vitest to the plugins of that config. Or, if "routeproof init" wrote a second config (vitest.routeproof.config), name this file *.visual.ts, which is what that config runs.',
        });
      },
    });
  }
}
