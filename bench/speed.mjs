// Whole-process times beside Playwright Test.
// Usage: [RUNS=3] [WORKERS=<for Playwright Test>] npm run bench [-- admin python build watch against states scale]
import { against, states } from './speed/extras.mjs';
import { scale } from './speed/scale.mjs';
import { admin, python } from './speed/static-sites.mjs';
import { build, watch } from './speed/vite.mjs';
import { runParts } from './support/figures.mjs';

await runParts({ admin, python, build, watch, against, states, scale });
