// The project as the commands see it, with the inline config that its Vitest config may hold.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { BaselineStore } from '../baselines/store.js';
import { findHome } from '../config/find.js';
import { importFresh, loadConfig } from '../config/load.js';
import type { Config, PluginContext, ResolvedConfig } from '../config/types.js';
import { startRun } from '../pipeline/pipeline.js';
import type { Run } from '../pipeline/run/run.js';
import { Session } from '../pipeline/run/session.js';
import { approverOf } from '../references/approve.js';
import { BaselineWriter } from '../references/baselines/baseline-writer.js';
import type { Approver } from '../report/server.js';

export function runnerConfigs(home: string): { file: string; text: string }[] {
  return readdirSync(home)
    .filter((name) => /^(vite|vitest|jest)(\.[\w-]+)?\.config\.([cm]?[jt]s|json)$/.test(name))
    .sort()
    .reverse()
    .map((name) => ({ file: path.join(home, name), text: readFileSync(path.join(home, name), 'utf8') }));
}

async function inlineConfig(home: string): Promise<Config | undefined> {
  const { file } = runnerConfigs(home).find(({ text }) => /\brouteproof\(\s*[^\s)]/.test(text)) ?? {};
  if (!file) return undefined;
  const find = async (given: unknown): Promise<Config | undefined> => {
    const value: unknown = await (typeof given === 'function'
      ? given({ mode: 'test', command: 'serve' })
      : given);
    const { name, api, plugins, test } = Object(value) as {
      name?: string;
      api?: { inline?: Config };
      plugins?: unknown;
      test?: { projects?: unknown };
    };
    if (name === 'routeproof') return api?.inline;
    const inner = Array.isArray(value) ? value : [plugins, test?.projects].filter(Boolean);
    return (await Promise.all(inner.map(find))).find(Boolean);
  };
  return find((await importFresh(file)).default);
}

export async function projectConfig(): Promise<ResolvedConfig> {
  const home = findHome();
  return loadConfig(home, await inlineConfig(home));
}

export async function openStore(): Promise<BaselineStore> {
  return new BaselineStore((await projectConfig()).baselineDir);
}

/** For the run whose output is in `folder`. */
export async function openApprover(folder: string): Promise<Approver> {
  return approverOf(folder, findHome(), new BaselineWriter(await openStore()));
}

export async function withSession<T>(
  command: PluginContext['command'],
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const homeFolder = findHome();
  const session = await Session.open({ homeFolder, inline: await inlineConfig(homeFolder), command });
  try {
    return await session.within(() => work(session));
  } finally {
    await session.close();
  }
}

/** Discovers the routes for work that compares nothing. */
export function withRoutes<T>(
  command: PluginContext['command'],
  work: (run: Run) => T | Promise<T>,
): Promise<T> {
  return withSession(command, async (session) => work(await startRun(session, { mode: 'none' })));
}
