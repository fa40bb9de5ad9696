// Loaded through NODE_OPTIONS into every Node process of a command that we start.
import { keepNextApart } from './next-dev.js';
import { pinServerClock } from './pin-clock.js';
import { PRELOAD_VARIABLE, type PreloadWishes } from './protocol.js';

const { clock, isNext } = JSON.parse(process.env[PRELOAD_VARIABLE] ?? '{}') as PreloadWishes;
if (clock) pinServerClock(clock);
if (isNext) keepNextApart();
