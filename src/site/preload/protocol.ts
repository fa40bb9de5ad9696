export const PRELOAD_VARIABLE = 'ROUTEPROOF_PRELOAD';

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
}
