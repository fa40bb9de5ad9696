// The names of automatic states. They name tests and baselines, so a caption must give the same name in every release.
import { redact } from '../../messages/secrets.js';
import type { Control } from '../../model/states.js';
import type { PageControl } from '../page/protocol.js';

const MAX_CAPTION = 30;

/** Gives each control that opens something a name that no other on its page has. */
export function nameControls(controls: PageControl[]): Control[] {
  const uses = new Map<string, number>();
  return controls.map(({ kind, isShown, opener }) => {
    if (!opener) return { kind, isShown };
    const name = redact(`open ${opener.role}${captionOf(opener.texts)}`);
    const nth = (uses.get(name) ?? 0) + 1;
    uses.set(name, nth);
    return { kind, isShown, opens: nth === 1 ? name : `${name} ${nth}` };
  });
}

/** Numbers are left out, since they are mostly counts that change. Secrets go first, while they are whole. */
function captionOf(texts: string[]): string {
  const words = texts
    .map((text) =>
      redact(text)
        .replace(/\d+\+?/g, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .find((text) => /\p{L}{2}/u.test(text));
  return words ? ` "${[...words].slice(0, MAX_CAPTION).join('').trim()}"` : '';
}
