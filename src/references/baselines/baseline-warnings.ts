import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { RunWarning } from '../../messages/run-warning.js';

const REMEDY =
  'Record them here too, approve those of a CI run with "routeproof approve --from", or share one browser with "connect".';

export const MISNAMED: RunWarning = {
  topic: 'misnamed',
  message:
    'The file names of some baselines hold a secret. Run the tests with "-u" to rename them, and change the secret if they were shared.',
};

/** For a missing baseline. `recorded` are the platforms that have baselines. */
export function platformWarning(platform: string, recorded: string[]): RunWarning | undefined {
  if (recorded.length === 0 || recorded.includes(platform)) return undefined;
  return {
    topic: 'platform',
    message: `The baselines were made on another platform (${recorded.join(', ')}), and there are none for ${platform}. ${REMEDY}`,
  };
}

/** For a baseline that differs. */
export function rendererWarning(then?: Renderer, now?: Renderer): RunWarning | undefined {
  if (!then || !now || (then.version === now.version && then.calibration === now.calibration))
    return undefined;
  return {
    topic: 'renderer',
    message:
      then.version === now.version
        ? `Some baselines were made on a machine with other fonts or text rendering, which may be why they differ. ${REMEDY}`
        : `Some baselines were made with another browser version (${then.version}; this is ${now.version}), which may be why they differ.`,
  };
}
