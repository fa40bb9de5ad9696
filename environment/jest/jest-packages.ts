import { createRequire } from 'node:module';
import path from 'node:path';
import { RouteproofError } from '../../src/messages/errors.js';

/** Loads one of Jest's own packages from the Jest that is running. Under pnpm, only Jest's `jest-config` can see them. */
export function fromJest<Exports>(name: string): Exports {
  const beside = (file: string, dependency: string): string => createRequire(file).resolve(dependency);
  const starts = [
    (): string =>
      ['jest', 'jest-cli', 'jest-config'].reduce(beside, path.join(process.cwd(), 'package.json')),
    (): string => createRequire(import.meta.url).main?.filename ?? import.meta.url,
  ];
  for (const start of starts) {
    try {
      return createRequire(start())(name) as Exports;
    } catch {
      // The next place may have it.
    }
  }
  throw new RouteproofError(`Could not find Jest's ${name}.`, {
    remedy: `Install it beside Jest: npm install -D ${name}`,
  });
}
