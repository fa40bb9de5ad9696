/** What starts a program of the project. Under Yarn's Plug'n'Play, `npx` would not find it, and would fetch one of that name. */
export const EXEC = process.versions.pnp ? 'yarn' : 'npx';

/** The command line, as messages name it. */
export const ROUTEPROOF = `${EXEC} routeproof`;

/** For what is printed in CI, or copied into it. There `npx` does not ask before it fetches a package that is missing. */
export const INSTALLED_ROUTEPROOF = process.versions.pnp ? ROUTEPROOF : 'npx --no routeproof';

/** A text as one word of a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
