// A project that records each screen, a `{path, width}`, once, and then checks it under many names.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { BenchProject } from './bench-project.mjs';

const routeOf = ({ screen, query }) => (query ? `${screen.path}?${query}` : screen.path);

/** Routeproof never lends a used tab to a route that exposes something to its page. */
const FRESH_TABS = `import { registerPlugin } from 'routeproof';
registerPlugin('routeProcess', 'fresh tabs', (routes) =>
  routes.map((route) => (route.route.endsWith('&fresh') ? { ...route, exposeToPage: {} } : route)));`;

export class RecordedProject extends BenchProject {
  #cache;

  constructor({ cache = false } = {}) {
    super();
    this.#cache = cache;
  }

  /** Gives the reason for each screen that could not be recorded. */
  async record(baseUrl, screens) {
    const diffs = await this.#run(
      baseUrl,
      screens.map((screen) => ({ screen })),
    );
    return new Map(
      screens.flatMap((screen, index) => {
        const { status, error } = diffs[index];
        return status === 'new' && !error ? [] : [[screen, error ?? status]];
      }),
    );
  }

  /** Gives the verdict of each `{screen, query}`. A query that ends in `&fresh` is captured in a new tab. */
  async check(baseUrl, checks) {
    const copies = checks.map((check) => this.baselineOf(check));
    for (const [index, { screen }] of checks.entries()) {
      fs.mkdirSync(path.dirname(copies[index]), { recursive: true });
      fs.linkSync(this.baselineOf({ screen }), copies[index]);
    }
    const diffs = await this.#run(baseUrl, checks);
    for (const copy of copies) fs.rmSync(path.dirname(copy), { recursive: true, force: true });
    const unmatched = diffs.find(({ status }) => status === 'new');
    if (unmatched) throw new Error(`Routeproof did not find the baseline of ${unmatched.route.path}.`);
    return diffs;
  }

  /** By the naming of docs/baselines.md. */
  baselineOf(check) {
    const route = routeOf(check);
    const slug = route
      .toLowerCase()
      .match(/[a-z\d]+/g)
      .join('-')
      .slice(0, 48)
      .replace(/-$/, '');
    const hash = createHash('sha256')
      .update(JSON.stringify(['route', route]))
      .digest('hex')
      .slice(0, 10);
    return path.join(
      this.home,
      '__baselines__',
      process.platform,
      `${slug}-${hash}`,
      `${check.screen.width}-chromium.png`,
    );
  }

  /** Copies a verdict of the last run, with its report images, into a folder. */
  keep(diff, folder) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'verdict.json'), JSON.stringify(diff, null, 2));
    for (const [name, file] of Object.entries(diff.images ?? {}))
      fs.copyFileSync(
        path.join(this.home, '.routeproof', file),
        path.join(folder, name + path.extname(file)),
      );
  }

  async #run(baseUrl, checks) {
    const widths = new Map();
    for (const check of checks)
      widths.set(routeOf(check), [...(widths.get(routeOf(check)) ?? []), check.screen.width]);
    const routes = [...widths].map(([route, viewport]) => ({ path: route, viewport }));
    const config = { baseUrl, thirdParty: 'block', routes };
    this.write('routeproof.config.ts', `${FRESH_TABS}\nexport default ${JSON.stringify(config)};`);
    const { diffs, output } = await this.routeproof({ cache: this.#cache });
    const byName = new Map(diffs.map((diff) => [`${diff.route.path} ${diff.viewport}`, diff]));
    return checks.map((check) => {
      const diff = byName.get(`${routeOf(check)} ${check.screen.width}`);
      if (!diff) throw new Error(`There is no verdict for ${routeOf(check)}.\n${output.slice(-4000)}`);
      return diff;
    });
  }
}
