/**
 * State that must exist once in a process, although the package may be loaded several times:
 * by `import`, by `require`, through a bundled config or under an alias.
 */
export function processWide<T>(name: string, create: () => T): T {
  const store = globalThis as unknown as Record<symbol, T | undefined>;
  return (store[Symbol.for(`routeproof.${name}`)] ??= create());
}

/** Gives another realm, such as Jest's sandbox, the state of this one. */
export function share(realm: object, state: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(state))
    Object.assign(realm, { [Symbol.for(`routeproof.${name}`)]: value });
}
