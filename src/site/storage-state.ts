import { readFile } from 'node:fs/promises';
import type { StorageState } from '../config/keys.js';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { addSecret } from '../messages/secrets.js';
import { isLoopback } from '../model/route-path.js';
import { codeOf } from '../system/error-code.js';
import { shownPath } from '../system/files.js';

export interface SignedInState {
  cookies: Required<NonNullable<StorageState['cookies']>[number]>[];
  origins: NonNullable<StorageState['origins']>;
}

/** Shorter cookies and stored values are settings, such as a theme's name. */
const MIN_TOKEN_LENGTH = 16;

/** The cookies and local storage of `auth`. What was saved on localhost is moved onto a served folder's address. */
export async function loadStorageState({
  auth,
  serve,
  baseUrl,
}: ResolvedConfig): Promise<SignedInState | undefined> {
  if (!auth) return undefined;
  const state =
    typeof auth.storageState === 'string' ? await readState(auth.storageState) : auth.storageState;
  const served = serve && baseUrl ? new URL(baseUrl) : undefined;
  const cookies = (state.cookies ?? []).map((cookie) => ({
    ...({ path: '/', expires: -1, httpOnly: false, secure: false, sameSite: 'Lax' } as const),
    ...cookie,
    ...(served && isLoopback(cookie.domain) && { domain: served.hostname }),
  }));
  const origins = (state.origins ?? []).map((entry) =>
    served && isLoopback(new URL(entry.origin).hostname) ? { ...entry, origin: served.origin } : entry,
  );
  for (const { value } of [...cookies, ...origins.flatMap((entry) => entry.localStorage)]) {
    if (value.length >= MIN_TOKEN_LENGTH) addSecret(value);
  }
  return { cookies, origins };
}

async function readState(file: string): Promise<StorageState> {
  try {
    return JSON.parse((await readFile(file, 'utf8')).trim()) as StorageState;
  } catch (error) {
    // The parser's own message would quote the file, which holds secrets.
    throw new RouteproofError(
      `Cannot read auth.storageState from ${shownPath(file)} (${codeOf(error) ?? 'it is not JSON'}). ` +
        `Save it with: npx playwright open --save-storage=${shownPath(file)} <url>`,
    );
  }
}
