// How text from a page, or from results that came from elsewhere, gets into Markdown.
import { oneLine, shorten } from '../messages/wording.js';

/** Inside a code span, text is neither markup nor a mention nor a link. Angle brackets go too, for renderers that are less strict. */
export function code(text: string): string {
  const inner = shorten(oneLine(text), 250).replaceAll('`', "'").replaceAll('<', '‹').replaceAll('>', '›');
  // Two backticks in a row would open a longer span.
  return `\`${inner || ' '}\``;
}

/** An address that cannot end its link or its table cell. */
export function linkTarget(address: string): string {
  return address.replace(/[\s\p{Cc}()<>[\]\\`|"']/gu, (sign) =>
    Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}
