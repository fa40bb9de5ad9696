export const PRELOAD_VARIABLE = 'ROUTEPROOF_PRELOAD';
/** Set for the commands of a checkout: its `Trees`, as JSON. */
export const TREES_VARIABLE = 'ROUTEPROOF_TREES';
/** Set for the commands of a checkout: the file of their `Journal`. */
export const JOURNAL_VARIABLE = 'ROUTEPROOF_JOURNAL';
/** Set for a base's server command. */
export const MOVES_PORTS_VARIABLE = 'ROUTEPROOF_MOVES_PORTS';

/** The roots of the user's working tree and of a checkout. */
export interface Trees {
  /** The real path first, and then a path through a symbolic link, if the config was found by one. */
  own: [string, ...string[]];
  checkout: string;
}

/** Begins the line with which a process tells of a date after the pinned one. */
export const LATER_DATE = 'Routeproof saw a later date: ';

export interface ServerClock {
  /** The pinned time. */
  epoch: number;
  /** What to add to the real time. All processes of a command share it, so their clocks agree. */
  offset: number;
}

export interface PreloadWishes {
  clock?: ServerClock;
  isNext?: boolean;
  isVite?: boolean;
}
