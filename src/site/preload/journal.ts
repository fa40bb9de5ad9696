// The file through which the processes of a base's command, and Routeproof, tell each other of ports and files.
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';

type Entry =
  | [kind: 'moved', from: number, to: number]
  | [kind: 'listened' | 'wanted' | 'reached' | 'taken', port: number]
  | [kind: 'touched', file: string];

export interface JournalState {
  /** From the port that the base's code names to the port that the base's copy has. */
  moved: Map<number, number>;
  /** The real ports that a Node process has listened on. */
  listened: Set<number>;
  /** The keys of `moved` that a Node process has tried to connect to. */
  wanted: Set<number>;
  /** The real ports on this machine that a Node process has connected to. */
  reached: Set<number>;
  /** The ports that a Node process could not listen on, since another had them. */
  taken: Set<number>;
  /** The files of the working tree that a Node process has tried to use. */
  touched: string[];
}

export class Journal {
  readonly #written = new Set<string>();

  constructor(readonly file: string) {}

  add(...entry: Entry): void {
    const line = `${JSON.stringify(entry)}\n`;
    if (this.#written.has(line)) return;
    this.#written.add(line);
    const descriptor = openSync(this.file, 'a');
    writeSync(descriptor, line);
    closeSync(descriptor);
  }

  read(): JournalState {
    const state: JournalState = {
      moved: new Map(),
      listened: new Set(),
      wanted: new Set(),
      reached: new Set(),
      taken: new Set(),
      touched: [],
    };
    // What follows the last line break is still being written.
    for (const line of readFileSync(this.file, 'utf8').split('\n').slice(0, -1)) {
      const entry = JSON.parse(line) as Entry;
      if (entry[0] === 'moved') state.moved.set(entry[1], entry[2]);
      else if (entry[0] === 'touched') state.touched.push(entry[1]);
      else state[entry[0]].add(entry[1]);
    }
    return state;
  }
}
