import type PrismApi from 'prismjs';

export type Prism = Pick<typeof PrismApi, 'languages' | 'highlight'>;

const globals = globalThis as { Prism?: Prism };

/**
 * The project's own Prism, if it has loaded one, and the built-in one. The first is left as the global that
 * `import 'prismjs/components/…'` adds its language to.
 */
export async function loadPrism(): Promise<Prism[]> {
  const projects = globals.Prism;
  const { Prism: builtIn } = await import('./prism.js');
  globals.Prism = projects ?? builtIn;
  return [globals.Prism, builtIn];
}
