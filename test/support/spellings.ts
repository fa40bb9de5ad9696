/** One text in the ways that people's tools save it. It must hold nothing beyond Latin-1. */
export function spellingsOf(text) {
  const utf16 = (body) => Buffer.from(body, 'utf16le');
  return [
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['a blank first line', Buffer.from(`\n${text}`)],
    ['UTF-16LE', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ];
}
