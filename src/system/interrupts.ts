import { constants } from 'node:os';
import { tryFor } from './deadline.js';
import { processWide } from './process-wide.js';

const CLEAN_UP_MS = 10_000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const state = processWide('interrupts', () => ({
  tasks: new Set<() => Promise<void>>(),
  isExiting: false,
  listener: onSignal,
}));

/** Runs a clean-up before the process ends on Ctrl-C. The returned function takes it off again. */
export function cleanUpOnInterrupt(task: () => Promise<void>): () => void {
  if (state.tasks.size === 0) for (const signal of SIGNALS) process.prependListener(signal, state.listener);
  state.tasks.add(task);
  return () => {
    state.tasks.delete(task);
    if (state.tasks.size === 0) for (const signal of SIGNALS) process.off(signal, state.listener);
  };
}

export function isInterrupted(): boolean {
  return state.isExiting;
}

function onSignal(signal: NodeJS.Signals): void {
  // npm and npx pass on a signal that the terminal has already sent to the whole group.
  if (state.isExiting) return;
  state.isExiting = true;
  const exit = process.exit.bind(process);
  // Vitest exits a millisecond after the signal, which would cut the plugins' teardown short.
  process.exit = (() => undefined) as typeof process.exit;
  void tryFor(CLEAN_UP_MS, Promise.allSettled([...state.tasks].map((task) => task()))).then(() =>
    exit(128 + constants.signals[signal]),
  );
}
