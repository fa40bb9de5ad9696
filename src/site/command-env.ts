import path from 'node:path';
import type { Pins } from '../config/keys.js';
import { dependenciesOf } from '../config/project.js';
import { foldersInRepository, foldersUp } from '../system/folders-up.js';
import { inheritedByCheckout } from './checkout-env.js';
import { preloadFile } from './preload-file.js';
import {
  JOURNAL_VARIABLE,
  PRELOAD_VARIABLE,
  TREES_VARIABLE,
  type PreloadWishes,
  type Trees,
} from './preload/protocol.js';

/** The runner's variables would switch the user's dev server or build to its test mode. */
function isFromRunner([name, value]: [string, string | undefined]): boolean {
  return /^(VITEST|JEST_|ROUTEPROOF_CHANNEL$|TEST$)/.test(name) || (name === 'NODE_ENV' && value === 'test');
}

/** In a git hook, these would point git at the user's repository and index from any folder. */
export function withoutGitPlace(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name)),
  );
}

/** The environment of a command of the user's. `own` is what the config sets for it. */
export function commandEnv(cwd: string, pin: Pins, own?: Record<string, string>): NodeJS.ProcessEnv {
  const outer = Object.fromEntries(
    Object.entries(withoutGitPlace(process.env)).filter((entry) => !isFromRunner(entry)),
  );
  const trees = own?.[TREES_VARIABLE];
  const inherited = trees ? inheritedByCheckout(outer, JSON.parse(trees) as Trees) : outer;
  const pathKey = Object.keys(inherited).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const programs = foldersUp(cwd).map((folder) => path.join(folder, 'node_modules', '.bin'));
  const epoch = pin.server && pin.clock ? Date.parse(pin.clock) : undefined;
  const env: NodeJS.ProcessEnv = {
    ...inherited,
    BROWSER: 'none',
    [pathKey]: [...programs, inherited[pathKey] ?? ''].join(path.delimiter),
    ...(pin.server && pinnedPlace(pin)),
    ...(epoch !== undefined && { SOURCE_DATE_EPOCH: String(Math.floor(epoch / 1000)) }),
    ...own,
  };
  const dependencies = foldersInRepository(cwd).flatMap(dependenciesOf);
  const wishes: PreloadWishes = {
    clock: epoch === undefined ? undefined : { epoch, offset: epoch - Date.now() },
    isNext: dependencies.includes('next'),
    isVite: dependencies.includes('vite'),
  };
  if (!Object.values(wishes).some(Boolean) && !trees && !own?.[JOURNAL_VARIABLE]) return env;
  return {
    ...env,
    [PRELOAD_VARIABLE]: JSON.stringify(wishes),
    NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preloadFile())}`.trim(),
  };
}

function pinnedPlace({ timezone, locale }: Pins): NodeJS.ProcessEnv {
  // Node needs no such locale to be installed, but other programs complain, so it is set only where it must be.
  const isElsewhere = locale && locale !== new Intl.NumberFormat().resolvedOptions().locale;
  return {
    ...(timezone && { TZ: timezone }),
    ...(isElsewhere && { LC_ALL: `${locale.replaceAll('-', '_')}.UTF-8` }),
  };
}
