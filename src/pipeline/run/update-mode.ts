/** Which baselines a run writes: the missing ones, also the failing ones, or none. */
export type UpdateMode = 'new' | 'all' | 'none';

/** The update mode where there is no test runner to take it from. */
export function modeFromEnvironment(): UpdateMode {
  const isSet = (name: string): boolean => !/^(|0|false)$/.test(process.env[name] ?? '');
  return isSet('ROUTEPROOF_UPDATE') ? 'all' : isSet('CI') ? 'none' : 'new';
}
