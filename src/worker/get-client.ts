import { processWide } from '../system/process-wide.js';
import type { Client } from './client.js';

/** Jest's environment puts a client here that lives outside the sandbox. */
export function clientSlot(): { client?: Promise<Client> } {
  return processWide('client', () => ({}));
}

/** The client is loaded on first use, so that specs which never use Routeproof do not pay for it. */
export function getClient(): Promise<Client> {
  return (clientSlot().client ??= import('./client.js').then(({ Client }) => new Client()));
}

export async function closeClient(): Promise<void> {
  const { client } = clientSlot();
  clientSlot().client = undefined;
  await (await client)?.close();
}
