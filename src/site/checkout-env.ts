// What the commands of a checkout get in place of the paths and variables that lead to the user's working tree.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Trees } from './preload/protocol.js';

/** A package manager sets these for the script that runs the tests. They describe the working tree. */
const OF_OUTER_SCRIPT =
  /^(npm_.*|INIT_CWD|PROJECT_CWD|PWD|OLDPWD|BERRY_BIN_FOLDER|PNPM_(SCRIPT_SRC_DIR|PACKAGE_NAME))$/;
/** An install needs these to reach its registry. */
const OF_REGISTRY = /^npm_config_(.*registry|\/\/.*|_auth.*|.*proxy|ca|cafile|userconfig)$/;
/** These name places of the machine, even where those lie in the working tree. */
const OF_MACHINE = /^(HOME|USERPROFILE|TMPDIR|TEMP|TMP)$/;
const PRELOADED_FILE = /(?:--require|-r|--import|--(?:experimental-)?loader)[ =](?:"([^"]+)"|(\S+))/g;

/** The text with each path into the working tree turned into the same path in the checkout. */
export function intoCheckout(text: string, { own, checkout }: Trees): string {
  const spellings = (root: string): string[] => [
    root,
    root.replaceAll('\\', '/'),
    JSON.stringify(root).slice(1, -1),
    pathToFileURL(root).href,
  ];
  const moved = new Map<string, string>();
  // The checkout is listed too, since it may lie inside the working tree.
  for (const root of [checkout, ...own])
    spellings(root).forEach((spelling, index) =>
      moved.set(spelling, moved.get(spelling) ?? spellings(checkout)[index] ?? checkout),
    );
  const either = [...moved.keys()]
    .sort((a, b) => b.length - a.length)
    .map((spelling) => spelling.replace(/\W/g, '\\$&'))
    .join('|');
  // With the root /srv/shop, neither /srv/shop-data nor /old/srv/shop is meant.
  return text.replace(
    new RegExp(`(?<![\\w.~-])(?:${either})(?![\\w.@+~-])`, 'g'),
    (root) => moved.get(root) ?? root,
  );
}

/** The variables that a checkout's command inherits. */
export function inheritedByCheckout(env: NodeJS.ProcessEnv, trees: Trees): NodeJS.ProcessEnv {
  const move = (name: string, value: string): string => {
    if (OF_MACHINE.test(name)) return value;
    if (name === 'NODE_OPTIONS') return withoutMissingFiles(intoCheckout(value, trees), trees);
    if (name.toUpperCase() !== 'PATH') return intoCheckout(value, trees);
    // Yarn's folder holds scripts that start the working tree's programs.
    return value
      .split(path.delimiter)
      .filter((folder) => folder !== env.BERRY_BIN_FOLDER)
      .map((folder) => (folder === path.dirname(process.execPath) ? folder : intoCheckout(folder, trees)))
      .join(path.delimiter);
  };
  return Object.fromEntries(
    Object.entries(env)
      .filter(([name]) => !OF_OUTER_SCRIPT.test(name) || OF_REGISTRY.test(name))
      .map(([name, value = '']) => [name, move(name, value)]),
  );
}

/** Node does not start if a file to preload is missing, as Yarn's `.pnp.cjs` is before the install. */
function withoutMissingFiles(options: string, { checkout }: Trees): string {
  return options.replace(PRELOADED_FILE, (option, quoted?: string, bare?: string) => {
    const name = quoted ?? bare ?? '';
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    return file.startsWith(checkout) && !existsSync(file) ? '' : option;
  });
}
