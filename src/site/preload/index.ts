// Loaded through NODE_OPTIONS into every Node process of a command that we start.
import { existsSync } from 'node:fs';
import { guardWorkingTree } from './guard-tree.js';
import { Journal } from './journal.js';
import { movePorts, watchPorts } from './move-ports.js';
import { keepNextApart } from './next-dev.js';
import { pinServerClock } from './pin-clock.js';
import {
  JOURNAL_VARIABLE,
  MOVES_PORTS_VARIABLE,
  PRELOAD_VARIABLE,
  TREES_VARIABLE,
  type PreloadWishes,
  type Trees,
} from './protocol.js';
import { passViteLock } from './vite-lock.js';

const { clock, isNext, isVite } = JSON.parse(process.env[PRELOAD_VARIABLE] ?? '{}') as PreloadWishes;
if (clock) pinServerClock(clock);
if (isNext) keepNextApart();
if (isVite) passViteLock();

const { [JOURNAL_VARIABLE]: journalFile, [TREES_VARIABLE]: trees } = process.env;
// A daemon that a build has started may outlive the journal.
const journal = journalFile && existsSync(journalFile) ? new Journal(journalFile) : undefined;
if (journal) watchPorts(journal);
if (journal && process.env[MOVES_PORTS_VARIABLE]) movePorts(journal);
if (trees) guardWorkingTree(JSON.parse(trees) as Trees, journal);
