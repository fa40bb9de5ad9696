import type { Tokens } from 'marked';
import { followsScully } from '../extension/current-run.js';
import { getConfig } from '../extension/plugin-config.js';
import { RouteproofError } from '../messages/errors.js';
import { headingIds, missingAnchors } from './heading-ids.js';
import { highlightJs, prism, type Highlighter } from './highlighters.js';

const HIGHLIGHTERS = new Map([
  ['highlight.js', highlightJs],
  ['prism', prism],
]);

interface MarkdownOptions {
  enableSyntaxHighlighting?: boolean;
  highlighter?: string;
  /** Unset, only the headings that the text links to get one, since the site's styles may select by id. */
  headingIds?: boolean;
}

export async function markdown(text: string): Promise<string> {
  const options: MarkdownOptions = {
    ...(followsScully() && { highlighter: 'prism', headingIds: true }),
    ...getConfig<MarkdownOptions>(markdown),
  };
  const highlight = options.enableSyntaxHighlighting ? await highlighterOf(options) : undefined;
  const html = await render(text, highlight, () => options.headingIds === true);
  const missing = options.headingIds === undefined ? missingAnchors(html) : undefined;
  return missing?.size ? render(text, highlight, (id) => missing.has(id)) : html;
}

function highlighterOf({ highlighter = 'highlight.js' }: MarkdownOptions): Promise<Highlighter> {
  const load = HIGHLIGHTERS.get(highlighter);
  if (load) return load();
  throw new RouteproofError(`The highlighter "${highlighter}" is unknown.`, {
    remedy: 'Write "highlight.js" or "prism".',
  });
}

async function render(
  text: string,
  highlight: Highlighter | undefined,
  isWanted: (id: string) => boolean,
): Promise<string> {
  const idOf = headingIds();
  return new (await import('marked')).Marked({
    renderer: {
      code: ({ text: code, lang = '' }: Tokens.Code) => highlight?.(code, lang) ?? false,
      heading({ tokens, depth }: Tokens.Heading) {
        const html = this.parser.parseInline(tokens);
        const id = idOf(html);
        return id && isWanted(id) ? `<h${depth} id="${id}">${html}</h${depth}>\n` : false;
      },
    },
  }).parse(text);
}
