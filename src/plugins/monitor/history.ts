import type { DiffResult, Trend } from '../../index.js';
import { loadVersioned, save } from '../shared/files.js';

const FORMAT_VERSION = 1;

export type MonitorState = 'ok' | 'changed' | 'down';

export interface MonitorCheck {
  time: string;
  state: MonitorState;
  /** The largest among the viewports. */
  diffPercentage: number;
  /** The error, or the first cause of the change. */
  detail?: string;
}

export interface Alert extends Omit<MonitorCheck, 'state'> {
  event: 'changed' | 'down' | 'recovered';
  url: string;
}

export interface History {
  version: number;
  /** By URL, oldest first. The last one is the page's present state. */
  checks: Record<string, MonitorCheck[]>;
  /** Alerts still to be delivered, by the id of their channel. */
  outbox: Record<string, Alert[]>;
}

export async function loadHistory(file: string): Promise<History> {
  return {
    version: FORMAT_VERSION,
    checks: {},
    outbox: {},
    ...(await loadVersioned<History>(file, FORMAT_VERSION)),
  };
}

export function saveHistory(file: string, history: History): Promise<void> {
  return save(file, `${JSON.stringify(history)}\n`);
}

/** One page's screenshots as one check. */
export function checkOf(diffs: DiffResult[]): MonitorCheck {
  const [down, changed] = ['error', 'regression'].map((wanted) =>
    diffs.find(({ status }) => status === wanted),
  );
  return {
    time: new Date().toISOString(),
    state: down ? 'down' : changed ? 'changed' : 'ok',
    diffPercentage: Math.max(...diffs.map(({ diffPercentage }) => diffPercentage)),
    detail: (down ? down.error : changed?.changes?.[0]?.description)?.slice(0, 500),
  };
}

/** Adds a check, and gives the alert that is due if the page's state has changed. */
export function addCheck(
  history: History,
  url: string,
  check: MonitorCheck,
  maxHistory: number,
): Alert | undefined {
  const earlier = history.checks[url] ?? [];
  history.checks[url] = [...earlier, check].slice(-maxHistory);
  const { state, ...facts } = check;
  return state === (earlier.at(-1)?.state ?? 'ok')
    ? undefined
    : { event: state === 'ok' ? 'recovered' : state, url, ...facts };
}

export function trendOf(url: string, checks: MonitorCheck[]): Trend {
  const points = checks.map(({ time, state, diffPercentage }) => ({
    time,
    value: state === 'down' ? null : diffPercentage,
    note: state,
    bad: state !== 'ok',
  }));
  return { title: url, unit: '% changed', points };
}
