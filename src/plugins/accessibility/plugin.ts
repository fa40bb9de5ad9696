import type axe from 'axe-core';
import type { PageFinding, Plugin } from '../../index.js';
import { builtText } from '../shared/built-text.js';
import { checkOptions } from '../shared/options.js';
import { DEFAULT_TAGS, schema, type AccessibilityOptions } from './options.js';

export type { AccessibilityOptions };

/** Fails a page on each violation of axe-core's rules that it did not have before. */
export function accessibilityPlugin(options: AccessibilityOptions = {}): Plugin {
  checkOptions('accessibilityPlugin', schema, options);
  let library: string | undefined;
  return {
    name: 'accessibility',
    async inspectPage(page) {
      await page.evaluate(`${(library ??= builtText('axe.js'))};undefined`);
      return page.evaluate(violations, {
        tags: options.tags ?? DEFAULT_TAGS,
        disable: options.disable ?? [],
        ignore: page.ignore,
      });
    },
  };
}

/** Runs in the page. */
async function violations({
  tags,
  disable,
  ignore,
}: {
  tags: string[];
  disable: string[];
  ignore: string[];
}): Promise<PageFinding[]> {
  const results = await (window as unknown as { axe: typeof axe }).axe.run(
    { exclude: [...ignore, 'astro-dev-toolbar', 'nextjs-portal', '#nuxt-devtools-container'] },
    {
      runOnly: tags,
      rules: Object.fromEntries(disable.map((id) => [id, { enabled: false }])),
      resultTypes: ['violations'],
      elementRef: true,
      selectors: false,
      iframes: false,
      preload: false,
    },
  );
  return results.violations.flatMap(({ id, help, helpUrl, nodes }) =>
    nodes.flatMap(({ element }) => {
      if (!element) return [];
      const { x, y, width, height } = element.getBoundingClientRect();
      const isWhole = /^(html|body|meta)$/.test(element.localName);
      const words = isWhole ? '' : (element.textContent ?? '').replace(/\s+/g, ' ').trim().slice(0, 40);
      const name =
        element.localName +
        (element.id
          ? `#${element.id}`
          : [...element.classList]
              .slice(0, 2)
              .map((one) => `.${one}`)
              .join(''));
      return {
        key: `${id} ${element.localName} ${words}`,
        message: `${help} (${id}, ${helpUrl.replace(/\?.*/, '')})`,
        element: words ? `${name} "${words}"` : name,
        box: isWhole ? undefined : { x: x + scrollX, y: y + scrollY, width, height },
      };
    }),
  );
}
