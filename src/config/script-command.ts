import path from 'node:path';
import { manifestOf } from './project.js';

/** The way to run the package script that started this process again with `-u`. Nothing if none did. */
export function scriptUpdateCommand(): string | undefined {
  const {
    npm_lifecycle_event: script,
    npm_lifecycle_script: given,
    npm_package_json: manifest = 'package.json',
    npm_config_user_agent: agent,
  } = process.env;
  if (!script || script === 'npx') return undefined;
  // From version 2 on, Yarn gives only the script's name.
  const line = given ?? manifestOf(path.dirname(manifest)).scripts?.[script] ?? '';
  if (!/^(vitest|jest)\b[^;&|]*$/.test(line)) return undefined;
  const manager = /^(pnpm|yarn|bun)\//.exec(agent ?? '')?.[1];
  return manager ? `${manager} run ${script} -u` : `npm run ${script} -- -u`;
}
