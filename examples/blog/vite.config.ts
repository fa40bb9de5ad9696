import { routeproof } from 'routeproof/vitest';

export default { oxc: { jsx: { importSource: 'preact' } }, plugins: [routeproof()] };
