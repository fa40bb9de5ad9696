import { chromium143Folder } from '../../capture/browsers/chromium-143.js';
import { downloadBrowsers } from '../../capture/browsers/download-browser.js';
import { needsChromium143 } from '../../capture/browsers/old-baselines.js';
import { BROWSER_NAMES, type BrowserName } from '../../model/viewport.js';
import { say, UsageError, type Action } from '../command.js';
import { projectConfig } from '../project-config.js';

export const run: Action = async ({ flags, positionals }) => {
  const unknown = positionals.find((name) => !BROWSER_NAMES.includes(name as BrowserName));
  if (unknown !== undefined)
    throw new UsageError(`"${unknown}" is no browser. Name ${BROWSER_NAMES.join(', ')} or none.`);
  const config = await projectConfig();
  const names = positionals.length > 0 ? (positionals as BrowserName[]) : config.browsers;
  if (names.includes('chromium') && needsChromium143(config))
    say(
      `The baselines were made with Chromium 143, which is in ${await chromium143Folder(config.homeFolder)}.`,
    );
  await downloadBrowsers(names, flags['with-deps'] === true);
  say(`Playwright's ${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} installed.`);
  return 0;
};
