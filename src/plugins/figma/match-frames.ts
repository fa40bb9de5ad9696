import type { Frame } from './api.js';

/** The id in `1:2`, `1-2` or a link, as the API spells it. A frame's name gives nothing. */
export function nodeIdOf(reference: string): string | undefined {
  const text =
    URL.canParse(reference) && /^https?:/.test(reference)
      ? (new URL(reference).searchParams.get('node-id') ?? '')
      : reference.trim();
  return /^I?\d+[:-]\d+(;\d+[:-]\d+)*$/.test(text) ? text.replaceAll('-', ':') : undefined;
}

/** Equal for a route and a frame that is named like it: `/about-us.html` and "About us", or `/` and "Home". */
function likeness(name: string): string {
  const words =
    name
      .normalize()
      .toLowerCase()
      .replace(/(\/index)?\.html?$/, '')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.join(' ').replace(/^(index|home ?page|home)$/, '');
}

export function framesNamed(frames: Frame[], name: string): Frame[] {
  const exact = frames.filter((frame) => frame.name === name);
  // A name with no letters, such as a divider's, is not the home page.
  return exact.length > 0
    ? exact
    : frames.filter((frame) => /[\p{L}\p{N}/]/u.test(frame.name) && likeness(frame.name) === likeness(name));
}
