// A slim container may have no fonts at all, and a browser then draws no text.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { writeAtomically } from '../../system/files.js';
import { openSansFolder } from './chromium-143.js';

const FONT_FILE = /\.(ttf|otf|ttc|otc|pfb|woff2?)$/i;
/** Where fontconfig looks when it has no configuration. */
const DEFAULT_FOLDERS = ['/usr/share/fonts', '/usr/local/share/fonts', '~/.fonts'];

/** The variables that give a browser Open Sans, or nothing if the system has fonts of its own. */
export async function fallbackFonts(homeFolder: string): Promise<Record<string, string> | undefined> {
  const { FONTCONFIG_PATH = '/etc/fonts', FONTCONFIG_FILE = 'fonts.conf' } = process.env;
  const config = path.resolve(FONTCONFIG_PATH.split(path.delimiter)[0] ?? '', FONTCONFIG_FILE);
  if (process.platform !== 'linux' || fontFolders(config).some(holdsFonts)) return undefined;
  const folder = await openSansFolder(homeFolder).catch((error: unknown) => {
    // The browser is then refused for having no fonts, with the remedy.
    logger.warn(messageOf(error));
    return undefined;
  });
  if (!folder) return undefined;
  const own = path.join(folder, 'routeproof.conf');
  // With one family there is nothing to choose, so no rules are needed.
  const escaped = folder.replace(/[&<]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const text = `<fontconfig><dir>${escaped}</dir><cachedir>${escaped}/cache</cachedir></fontconfig>\n`;
  if (!existsSync(own)) await writeAtomically(own, text);
  logger.info('This machine has no fonts, so text is drawn in Open Sans.');
  return { FONTCONFIG_FILE: own };
}

function fontFolders(config: string): string[] {
  if (!existsSync(config)) return DEFAULT_FOLDERS.map((folder) => folder.replace(/^~/, homedir()));
  const more = path.join(path.dirname(config), 'conf.d');
  const files = [config, ...namesIn(more).map((name) => path.join(more, name))];
  const dataHome = process.env.XDG_DATA_HOME || path.join(homedir(), '.local/share');
  return files.flatMap((file) => {
    const text = statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, 'utf8') : '';
    // What a configuration includes from elsewhere is taken to be the system's.
    const includesOthers = file === config && /<include[^<>]*>(?!conf\.d<)/.test(text);
    return [
      ...[...text.matchAll(/<dir([^<>]*)>([^<]+)/g)].map(([, attributes = '', folder = '']) =>
        path.resolve(
          attributes.includes('xdg') ? dataHome : path.dirname(file),
          folder.trim().replace(/^~/, homedir()),
        ),
      ),
      ...(includesOthers ? fontFolders('') : []),
    ];
  });
}

function holdsFonts(folder: string): boolean {
  return namesIn(folder).some((name) => FONT_FILE.test(name) || holdsFonts(path.join(folder, name)));
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
