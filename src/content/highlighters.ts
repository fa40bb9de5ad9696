import { logger } from '../messages/logger.js';
import { loadPrism } from '../text/load-prism.js';

/** A block of code as HTML, or `false` to leave it plain. */
export type Highlighter = (code: string, info: string) => string | false;

const languageIn = (info: string): string | undefined => /^[\w#+-]+/.exec(info)?.[0];
const unknownLanguages = new Set<string>();

export async function highlightJs(): Promise<Highlighter> {
  const { default: hljs } = await import('highlight.js');
  return (code, info) => {
    const language = languageIn(info);
    if (!language || !hljs.getLanguage(language)) return false;
    return `<pre><code class="hljs language-${language}">${hljs.highlight(code, { language }).value}</code></pre>\n`;
  };
}

/** The markup that Scully gives. Like there, a block that names no language is taken for TypeScript. */
export async function prism(): Promise<Highlighter> {
  const instances = await loadPrism();
  return (code, info) => {
    const named = languageIn(info);
    const language = named ?? 'typescript';
    const able = instances.find((one) => typeof one.languages[language] === 'object');
    const grammar = able?.languages[language];
    if (!grammar && !unknownLanguages.has(language)) {
      unknownLanguages.add(language);
      logger.warn(
        `Code in "${language}" is not highlighted. If Prism has that language, install prismjs and add to the config: import 'prismjs/components/prism-${language}';`,
      );
    }
    const html = grammar
      ? able.highlight(code, grammar, language)
      : code.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    const attribute = named ? ` class="language-${named}"` : '';
    return `<pre${attribute}><code${attribute}>${html}</code></pre>`;
  };
}
