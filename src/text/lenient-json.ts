// A string or a comment that is not closed is passed over whole and kept, for `JSON.parse` to refuse.
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/.source;
const OPEN_COMMENT = /\/\*(?![^]*?\*\/)[^]*/.source;
const COMMENT = new RegExp(`(${STRING}|${OPEN_COMMENT})|//.*|/\\*[^]*?\\*/`, 'g');
const LAST_COMMA = new RegExp(`(${STRING})|,(?=\\s*[\\]}])`, 'g');
/** Python writes these. */
const NO_NUMBER = new RegExp(`(${STRING})|\\bNaN\\b|-?\\bInfinity\\b`, 'g');
const FENCE = /^[ \t]*```\w*$|^```[ \t]*$/gm;
/** What some servers put first, so that no other site can run their JSON as a script. */
const GUARD = /^\s*(\)\]\}',?|while ?\(1\);|for ?\(;;\);)/;

/**
 * JSON, also with comments, with commas after last items, with NaN, in a Markdown fence, or as one object on each line, which gives a list.
 * An error has the `line` that it is on, where that is known.
 */
export function parseLenientJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Blanks keep every line of the text where it was.
    const blank = (match: string, string?: string): string => string ?? match.replace(/[^\n]/g, ' ');
    const plain = text
      .replace(GUARD, (guard) => blank(guard))
      .replace(FENCE, (fence) => blank(fence))
      .replace(COMMENT, blank)
      .replace(NO_NUMBER, (_, string?: string) => string ?? 'null')
      .replace(LAST_COMMA, blank);
    const rows = plain.split('\n').filter((line) => line.trim() !== '');
    const isLines = rows.length > 1 && rows.every((row) => /^\s*\{.*\}\s*$/.test(row));
    try {
      return isLines ? rows.map((row): unknown => JSON.parse(row)) : JSON.parse(plain);
    } catch (error) {
      const position = isLines ? undefined : /at position (\d+)/.exec(String(error))?.[1];
      const line = position && plain.slice(0, Number(position)).split('\n').length;
      throw Object.assign(error as Error, { line });
    }
  }
}
