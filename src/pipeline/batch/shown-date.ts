import type { ResolvedConfig } from '../../config/types.js';
import type { OffScreenContent } from '../../model/off-screen.js';

const STYLES: Intl.DateTimeFormatOptions[] = [
  {},
  { dateStyle: 'long' },
  { dateStyle: 'medium' },
  { year: 'numeric', month: '2-digit', day: '2-digit' },
];

const spellingsByHour = new Map<string, string[]>();

/** The usual ways to write the day of a time, here and in UTC. */
function spellingsOf(time: number, locale: string | false): string[] {
  const date = new Date(time);
  const key = `${date.toISOString().slice(0, 13)} ${locale}`;
  const spellings = spellingsByHour.get(key) ?? [
    date.toDateString().slice(4),
    ...[...new Set([locale || 'en-US', 'en-US', 'en-GB', 'sv'])].flatMap((tag) =>
      STYLES.flatMap((style) =>
        [undefined, 'UTC'].map((timeZone) => date.toLocaleDateString(tag, { ...style, timeZone })),
      ),
    ),
  ];
  spellingsByHour.set(key, spellings);
  return spellings;
}

/** For a page that shows the real date. The page's clock is pinned, so the date came from the server or the build. */
export function shownDateWarning(
  { pin, serve, webServer }: ResolvedConfig,
  offScreen?: OffScreenContent,
): string[] {
  const text = offScreen?.contents?.flatMap((content) => (content.image ? [] : content.text)).join(' ');
  if (!pin.clock || !text?.includes(String(new Date().getFullYear()))) return [];
  const pinned = spellingsOf(Date.parse(pin.clock), pin.locale);
  const shown = spellingsOf(Date.now(), pin.locale).find(
    (spelling) =>
      !pinned.includes(spelling) &&
      text
        .split(spelling)
        .slice(0, -1)
        .some((before) => !/\d$/.test(before)),
  );
  if (!shown) return [];
  const remedy =
    !pin.server && (webServer ?? serve?.build)
      ? 'Set "pin.server" to true, or mask it with "ignore".'
      : 'Mask it with "ignore", since "pin.server" reaches only Node processes that Routeproof starts.';
  return [
    `The page shows today's date (${shown}). If the server or the build prints that, this baseline fails tomorrow. ${remedy}`,
  ];
}
