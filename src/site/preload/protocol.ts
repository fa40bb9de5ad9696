export const PRELOAD_VARIABLE = 'ROUTEPROOF_PRELOAD';
/** Two ports: the one that the server asks for, and the one that it gets. */
export const MOVED_PORT_VARIABLE = 'ROUTEPROOF_MOVED_PORT';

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
