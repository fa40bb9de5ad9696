import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { commandEnv } from '../../src/site/command-env.js';
import { folderWith } from '../support/folders.js';
import { openWarmSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const PIN = { clock: '2025-01-15T12:00:00Z', timezone: 'Asia/Tokyo', locale: 'de-DE', server: true };

describe('a process that is started with pin.server', () => {
  const prints = (code, pin = PIN, home = folderWith()) =>
    execFileSync(process.execPath, ['-e', code], { env: commandEnv(home, pin), encoding: 'utf8' }).trim();

  test("has the page's date, zone and locale, and its time-outs still pass", () => {
    const code = `const start = Date.now();
      setTimeout(() => console.log([new Date().toLocaleString(), new Intl.DateTimeFormat().format(),
        new Date() instanceof Date, Date.now() > start].join('|')), 5)`;
    expect(prints(code)).toBe('15.1.2025, 21:00:00|15.1.2025|true|true');
  });

  // A newer Node may be built without Temporal, as conda-forge's 26 is. Older ones have it behind a flag.
  const lacksTemporal = !('Temporal' in globalThis) && parseInt(process.versions.node) >= 25;
  test.skipIf(lacksTemporal)('has that date and zone in Temporal too', () => {
    const code = `const { Now } = Temporal;
      console.log([Now.instant(), Now.plainDateISO(), Now.plainTimeISO(), Now.plainDateTimeISO('UTC'),
        Now.zonedDateTimeISO()].join(' '))`;
    const flags = 'Temporal' in globalThis ? [] : ['--harmony-temporal'];
    const env = commandEnv(folderWith(), PIN);
    expect(execFileSync(process.execPath, [...flags, '-e', code], { env, encoding: 'utf8' }).trim()).toBe(
      '2025-01-15T12:00:00Z 2025-01-15 21:00:00 2025-01-15T12:00:00 2025-01-15T21:00:00+09:00[Asia/Tokyo]',
    );
  });

  test('has the real date without it', () => {
    const year = prints('console.log(new Date().getUTCFullYear())', { ...PIN, server: undefined });
    expect(Number(year)).toBe(new Date().getUTCFullYear());
  });

  test("sets cookies that last as long by the browser's clock", () => {
    const code = `const server = require('http').createServer((_, response) => {
        response.setHeader('set-cookie', ['a=1; Expires=' + new Date(Date.now() + 864e5).toUTCString(),
          'gone=; Expires=' + new Date(0).toUTCString()]).end();
      }).listen(0, '127.0.0.1', async () => {
        console.log(JSON.stringify((await fetch('http://127.0.0.1:' + server.address().port)).headers.getSetCookie()));
        process.exit();
      })`;
    const [kept, gone] = JSON.parse(prints(code)).map((cookie) => Date.parse(cookie.split('Expires=')[1]));
    expect([Math.round((kept - Date.now()) / 3_600_000), gone]).toEqual([24, 0]);
  });
});

describe.concurrent('dates that a site prints', () => {
  const BUILD = `const fs = require('fs');
    fs.mkdirSync('site', { recursive: true });
    const sale = new Date('2025-06-01').getTime() < Date.now() ? 'Sale' : '';
    fs.writeFileSync('site/index.html', '<p>Built ' + new Date().toISOString().slice(0, 10) + sale);`;
  const recorded = async (pin) => {
    const home = folderWith({ 'build.cjs': BUILD });
    return (await openWarmSite({ serve: { dir: 'site', build: 'node build.cjs' }, pin }, home)).run();
  };

  test("today's is named with its remedy when it is recorded", async ({ expect }) => {
    expect((await recorded({})).diffs[0].warnings).toEqual([
      expect.stringMatching(/shows today's date .* fails tomorrow\. Set "pin\.server" to true/),
    ]);
  });

  test('a pinned build prints none, and content that it holds back is told of', async ({ expect }) => {
    const { diffs, notices } = await recorded({ server: true });
    expect([diffs[0].warnings, notices]).toEqual([
      undefined,
      [expect.stringContaining('a date after "pin.clock" (2025-06-01)')],
    ]);
  });

  test('a hydration error names the two clocks', async ({ expect }) => {
    const script = "<p>Home</p><script>throw new Error('Minified React error #418')</script>";
    const { url } = await serve({ '/': page(script) });
    const { diffs } = await (await openWarmSite({ baseUrl: url, routes: ['/'] })).run();
    expect(diffs[0].warnings.join()).toMatch(/may not be at fault.*"pin\.server"/);
  });
});
