import { readFile } from 'node:fs/promises';

/** An esbuild plugin for a library that reaches for a file in a way that no bundler follows. It fails once it no longer applies. */
export function patch(filter, from, to) {
  return {
    name: 'patch',
    setup({ onLoad, onEnd }) {
      let isApplied = false;
      onLoad({ filter }, async ({ path }) => {
        const source = await readFile(path, 'utf8');
        const contents = source.replace(from, to);
        isApplied ||= contents !== source;
        return { contents };
      });
      const text = `No file like ${filter} holds ${from} any more. Adapt that patch in scripts/build.`;
      onEnd(() => ({ errors: isApplied ? [] : [{ text }] }));
    },
  };
}
