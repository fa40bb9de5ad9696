import type { Undo } from '../dom/undo.js';
import type { SettleOptions } from '../protocol.js';

/** What the steps of one settling share. */
export interface Settling {
  options: SettleOptions;
  /** False when a spec has been using the page since it first settled. */
  isFirst: boolean;
  abandoned: string[];
  warnings: Set<string>;
  openEnded: Set<string>;
  undo: Undo;
}

export interface SettleStep {
  name: string;
  /** Does one piece of work. True if it did any, which starts the steps over. */
  work?(): boolean | Promise<boolean>;
  /** The browser tells the page of this work only when it next draws a frame. */
  raisesEvents?: boolean;
  /** Page time has passed, and no more may until Node has waited for the requests that only it can see. */
  endsTurn?: boolean;
  /** What must happen before later steps may run. */
  waitingFor?(): string[];
  /** The milliseconds that it may wait in all. Without it, the step has limits of its own, or the page's timeout. */
  patience?: number;
  /** Called once, with what was still awaited when patience ran out. */
  giveUp?(awaited: string[]): void;
}
