// A package that package.json does not give to users is built in. One that is loaded with `import()`
// gets a minified file of its own in dist/libraries, which the ES modules and the CommonJS files share.
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';
import { buildJsdom } from './jsdom.mjs';

const { dependencies, peerDependencies } = JSON.parse(await readFile('package.json', 'utf8'));
const INSTALLED = Object.keys({ ...dependencies, ...peerDependencies });

/** The lazy libraries that the builds have met. */
const lazy = new Set();
const fileOf = (name) => name.replace(/\W+/g, '-').replace(/^-/, '');

export const placePackages = {
  name: 'place-packages',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[^.]/ }, ({ path: name, kind }) => {
      if (isBuiltin(name) || INSTALLED.some((installed) => `${name}/`.startsWith(`${installed}/`)))
        return { path: name, external: true };
      if (kind !== 'dynamic-import') return undefined;
      lazy.add(name);
      return { path: `./libraries/${fileOf(name)}.js`, external: true };
    }),
};

/** An entry with the exports that Node finds in the library. `export *` would lose those of CommonJS. */
const libraryEntries = {
  name: 'library-entries',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^library:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'library' }));
    onLoad({ filter: /./, namespace: 'library' }, async ({ path: name }) => {
      const names = Object.keys(await import(name)).filter((key) => /^\w+$/.test(key));
      return { contents: `export { ${names.join()} } from '${name}';`, resolveDir: '.' };
    });
  },
};

/** Call it after the builds that use `placePackages`. Gives esbuild's results. */
export function buildLibraries(options) {
  const small = {
    ...options,
    outdir: 'dist/libraries',
    minify: true,
    keepNames: true,
    legalComments: 'none',
  };
  const modules = [...lazy].filter((name) => name !== 'jsdom');
  return Promise.all([
    buildJsdom(small),
    build({
      ...small,
      format: 'esm',
      splitting: true,
      plugins: [libraryEntries],
      entryPoints: Object.fromEntries(modules.map((name) => [fileOf(name), `library:${name}`])),
      banner: {
        js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
      },
    }),
  ]);
}
