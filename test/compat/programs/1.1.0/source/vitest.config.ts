import { routeproof, type RouteproofMatchers } from 'routeproof/vitest';
import { defineConfig } from 'vitest/config';

export const matcherNames: (keyof RouteproofMatchers)[] = ['toMatchBaseline', 'toRenderRoute'];

export default defineConfig({ plugins: [routeproof({ concurrency: 3 })], test: { include: ['specs.js'] } });
