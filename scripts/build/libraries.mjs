// A package that package.json does not give to users is built in. One that is loaded with `import()`
// gets a minified file of its own in dist/libraries, which the ES modules and the CommonJS files share.
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';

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

/** Where a library reaches for a file in a way that a bundler cannot follow. */
const PATCHES = [
  // jsdom reads its default styles from beside its code.
  {
    filter: /jsdom.*style-rules\.js$/,
    from: /fs\.readFileSync\(\s*path\.resolve\(__dirname, (".*\.css")\)[^)]*\)/,
    to: 'require($1)',
  },
  // Asciidoctor looks for an installed highlight.js under `:highlightjs-mode: build`.
  {
    filter: /asciidoctor.*highlightjs-build\.js$/,
    from: "_nodeRequire('highlight.js')",
    to: "await import('highlight.js')",
  },
];

const patches = {
  name: 'patches',
  setup({ onLoad, onEnd }) {
    const unused = new Set(PATCHES);
    for (const patch of PATCHES)
      onLoad({ filter: patch.filter }, async ({ path }) => {
        const source = await readFile(path, 'utf8');
        const contents = source.replace(patch.from, patch.to);
        if (contents !== source) unused.delete(patch);
        return { contents };
      });
    onEnd(() => ({
      errors: [...unused].map(({ filter, from }) => ({
        text: `No file like ${filter} holds ${from} any more. Adapt PATCHES in scripts/build/libraries.mjs.`,
      })),
    }));
  },
};

/** Call it after the builds that use `placePackages`. */
export function buildLibraries(options) {
  return build({
    ...options,
    outdir: 'dist/libraries',
    format: 'esm',
    splitting: true,
    minify: true,
    keepNames: true,
    charset: 'utf8',
    legalComments: 'none',
    loader: { '.css': 'text' },
    plugins: [libraryEntries, patches],
    entryPoints: {
      ...Object.fromEntries([...lazy].map((name) => [fileOf(name), `library:${name}`])),
      // jsdom starts this as a process for a synchronous request.
      'xhr-sync-worker': 'jsdom/lib/jsdom/living/xhr/xhr-sync-worker.js',
    },
    // jsdom uses `canvas` if the project has it.
    external: ['canvas', './xhr-sync-worker.js'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
}
