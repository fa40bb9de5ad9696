import { getConfig } from '../extension/plugin-config.js';

export async function markdown(text: string): Promise<string> {
  const { enableSyntaxHighlighting } = getConfig<{ enableSyntaxHighlighting?: boolean }>(markdown);
  const marked = new (await import('marked')).Marked();
  if (enableSyntaxHighlighting) {
    const { default: hljs } = await import('highlight.js');
    marked.use({
      renderer: {
        code({ text: code, lang = '' }) {
          const [language] = /^[\w#+-]+/.exec(lang) ?? [];
          if (!language || !hljs.getLanguage(language)) return false;
          return `<pre><code class="hljs language-${language}">${hljs.highlight(code, { language }).value}</code></pre>\n`;
        },
      },
    });
  }
  return marked.parse(text);
}

export async function asciidoc(text: string): Promise<string> {
  const { convert } = await import('@asciidoctor/core');
  // The default, secure mode reads no other file.
  return String(await convert(text, { attributes: { showtitle: true } }));
}
