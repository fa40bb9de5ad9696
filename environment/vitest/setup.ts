// The setup file that `routeproof()` adds.
import * as vitest from 'vitest';
import { installHooks } from './hooks.js';

installHooks(vitest);
