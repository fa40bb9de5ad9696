/** What starts a program of the project. Under Yarn's Plug'n'Play, `npx` would not find it, and would fetch one of that name. */
export const EXEC = process.versions.pnp ? 'yarn' : 'npx';

/** The command line, as messages name it. */
export const ROUTEPROOF = `${EXEC} routeproof`;
