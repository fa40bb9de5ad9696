import { logger } from './logger.js';

const PROGRESS_MS = 5000;

/** Prints a plain line now and then while a long piece of work goes on. The returned function ends it. */
export function showProgress(describe: () => string): () => void {
  const timer = setInterval(() => logger.info(describe()), PROGRESS_MS).unref();
  return () => clearInterval(timer);
}
