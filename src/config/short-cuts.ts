/**
 * Whether work may be spared. `ROUTEPROOF_CACHE=0` says no: every page is then loaded in a new tab and read whole, on
 * both sides, and every difference is retried. Such a run is what a run with short cuts must agree with, so each short
 * cut asks here. Those that need an earlier run ask `config.cache`, which is false whenever this is.
 */
export function allowsShortCuts(): boolean {
  return !/^(0|false)$/.test(process.env.ROUTEPROOF_CACHE ?? '');
}
