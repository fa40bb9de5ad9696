import { expect, test } from 'vitest';
import { configOf, project } from '../support/project.js';
import { page } from '../support/server.js';

test.runIf(process.platform === 'linux')(
  'with no system fonts, text is drawn in the embedded ones, or the browser is refused',
  async () => {
    const site = project({
      'empty/fonts.conf': '<?xml version="1.0"?><fontconfig></fontconfig>',
      'routeproof.config.ts': configOf("routes: ['/']"),
    });
    const env = { FONTCONFIG_PATH: `${site.home}/empty` };
    expect((await site.passes('vitest run', { env })).output).toContain('This machine has no fonts');
    site.write({ 'site/index.html': page('<h1>Away</h1>') });
    await site.fails('vitest run', { env });
    expect(site.results().diffs[0].diffPercentage).toBeGreaterThan(0);

    site.write({ 'routeproof.config.ts': configOf('launchOptions: { env: process.env }') });
    expect((await site.fails('routeproof doctor', { env })).stdout).toMatch(/✗ browser.*no fonts.*Install/);
  },
);
