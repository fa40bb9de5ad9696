import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';

const FROM_RUNNER =
  /^(npm_(?!config_(registry|userconfig|cache)$)|VITEST|(NODE_ENV|TEST|CI|BASE_URL|MODE|DEV|PROD|SSR)$)/;

/** A user's environment, in which no framework reports to its maker. */
const USER_ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !FROM_RUNNER.test(name))),
  NO_COLOR: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  STORYBOOK_DISABLE_TELEMETRY: '1',
};

export function start(cwd, line, env = {}) {
  const child = spawn(line, { cwd, env: { ...USER_ENV, ...env }, shell: true, detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (output += stripVTControlCharacters(String(text))));
  const ended = new Promise((resolve) => child.on('close', (code) => resolve({ code, output })));
  return { ended, stop: () => (process.kill(-child.pid, 'SIGKILL'), ended) };
}

/** Gives the output of a command that must succeed. */
export async function succeeds(cwd, line, env) {
  const { code, output } = await start(cwd, line, env).ended;
  if (code !== 0) throw new Error(`${line} ended with ${code}:\n${output}`);
  return output;
}
