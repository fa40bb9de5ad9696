// Loaded through NODE_OPTIONS into every Node process of a command that we start.
import { movePort } from './move-port.js';
import { keepNextApart } from './next-dev.js';
import { pinServerClock } from './pin-clock.js';
import { MOVED_PORT_VARIABLE, PRELOAD_VARIABLE, type PreloadWishes } from './protocol.js';
import { passViteLock } from './vite-lock.js';

const { clock, isNext, isVite } = JSON.parse(process.env[PRELOAD_VARIABLE] ?? '{}') as PreloadWishes;
if (clock) pinServerClock(clock);
if (isNext) keepNextApart();
if (isVite) passViteLock();
const [from, to] = process.env[MOVED_PORT_VARIABLE]?.split(' ').map(Number) ?? [];
if (from && to) movePort(from, to);
