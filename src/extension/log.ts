// The logging functions that registered plugins import.
import colors from 'picocolors';
import { logger } from '../messages/logger.js';

type Log = (...parts: unknown[]) => void;
type Paint = (text: unknown) => string;

export const log: Log = (...parts) => logger.info(...parts);
export const logOk: Log = (...parts) => logger.info(colors.green('✓'), ...parts);
export const logWarn: Log = (...parts) => logger.warn(...parts);
export const logError: Log = (...parts) => logger.error(...parts);

/** Progress is shown only with `DEBUG=routeproof`, since a run has progress lines of its own. */
export function printProgress(tasks?: number | boolean, text = 'Tasks left:'): void {
  logger.debug(text, typeof tasks === 'number' ? tasks : '');
}

export const yellow: Paint = (text) => colors.yellow(String(text));
export const green: Paint = (text) => colors.green(String(text));
export const red: Paint = (text) => colors.red(String(text));
export const white: Paint = (text) => colors.white(String(text));
export const orange: Paint = yellow;
