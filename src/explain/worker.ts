// The entry of the thread that computes explanations. It answers one request at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { findSuspects } from '../compare/explain/suspects.js';
import { messageOf } from '../messages/errors.js';
import type { Project } from './project.js';
import { SourceSearch } from './source-search.js';

const search = new SourceSearch(workerData as Project);
const tasks = {
  findSuspects,
  findDeclaration: search.findDeclaration.bind(search),
  findAttribute: search.findAttribute.bind(search),
};

export type Tasks = typeof tasks;

export interface Reply {
  result?: unknown;
  error?: string;
}

async function answer({ name, args }: { name: keyof Tasks; args: unknown[] }): Promise<Reply> {
  try {
    return { result: await Reflect.apply(tasks[name], undefined, args) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

parentPort?.on('message', async (request) => parentPort?.postMessage(await answer(request)));
