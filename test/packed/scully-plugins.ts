// The published Scully plugins: how each is configured, and what it must leave in the output.

interface Published {
  name: string;
  version: string;
  /** The config's lines above its keys. `plugin` is what the package exports. */
  head?: string;
  /** An expression for the name of its post-processor. */
  renderer?: string;
  /** It is slow, so the other routes go without it. */
  isForPostOnly?: boolean;
  files?: Record<string, string>;
  /** In `outDir`. */
  file?: string;
  has: RegExp;
  lacks?: RegExp;
}

const stats = JSON.stringify({ assets: [{ name: 'main-es2015.js' }] });
const APP_SCRIPT = /<script src="main-es2015\.js"/;

export const PUBLISHED: Published[] = [
  {
    name: '@flowaccount/scully-plugin-angular-delay',
    version: '0.0.9',
    renderer: 'plugin.getDelayAngularPlugin({ delayMilliseconds: 1500 })',
    files: { 'src/tsconfig.json': '{ "compilerOptions": {} }', 'dist/app/stats-es2015.json': stats },
    has: /scriptsToLoad = \["main-es2015\.js"\]/,
    lacks: APP_SCRIPT,
  },
  {
    name: '@gammastream/scully-plugin-http404',
    version: '1.0.4',
    renderer: 'plugin.getHttp404Plugin()',
    file: '404.html',
    has: /<h1>At \/404<\/h1>/,
  },
  {
    name: '@gammastream/scully-plugin-sitemap',
    version: '1.0.7',
    head: "setPluginConfig(plugin.getSitemapPlugin(), { urlPrefix: 'https://example.com' });",
    files: { 'dist/app/sitemap.xml': 'Out of date' },
    file: 'sitemap.xml',
    has: /<loc>https:\/\/example\.com\/blog\/first<\/loc>/,
  },
  { name: '@notiz/scully-plugin-fouc', version: '0.3.0', renderer: "'fouc'", has: /<body class="fouc">/ },
  {
    name: '@notiz/scully-plugin-lazy-images',
    version: '0.5.0',
    renderer: "'lazyImages'",
    has: /height="20" width="30" data-src="\/dot\.svg"/,
  },
  {
    name: '@notiz/scully-plugin-medium-zoom',
    version: '0.3.0',
    renderer: "'mediumZoom'",
    has: /<img [^>]*data-zoomable="true"/,
  },
  {
    name: '@notiz/scully-plugin-rss',
    version: '1.2.0',
    files: {
      'rss.config.json': JSON.stringify({
        title: 'Blog',
        id: 'blog',
        link: 'https://example.com',
        outDir: 'dist/static',
        categories: [],
      }),
    },
    file: 'feed.xml',
    has: /First post[^]*<pubDate>Thu, 02 Jan 2020/,
  },
  {
    name: '@scullyio/scully-plugin-base-href-rewrite',
    version: '2.1.41',
    head: "setPluginConfig(plugin.baseHrefRewrite, { href: '/moved/' });",
    renderer: 'plugin.baseHrefRewrite',
    has: /<base href="\/moved\/"/,
  },
  {
    name: '@scullyio/scully-plugin-copy-to-clipboard',
    version: '2.1.11',
    renderer: 'plugin.copyToClipboard',
    has: /<button class="copyToClipboard ">Copy<\/button><code/,
  },
  {
    name: '@scullyio/scully-plugin-critical-css',
    version: '2.1.36',
    // Its inlining of images throws on a page with a <style>.
    head: 'setPluginConfig(plugin.criticalCSS, { inlineImages: false });',
    renderer: 'plugin.criticalCSS',
    isForPostOnly: true,
    has: /<style>[^<]*h1\s*\{\s*color:\s*(teal|#008080)/,
  },
  {
    name: '@scullyio/scully-plugin-docs-link-update',
    version: '1.1.0',
    renderer: 'plugin.docLink',
    has: /<a href="blog\/second">/,
  },
  {
    name: '@scullyio/scully-plugin-flash-prevention',
    version: '2.1.41',
    renderer: 'plugin.getFlashPreventionPlugin()',
    has: /<app-root><\/app-root><app-root-scully><h1>/,
  },
  {
    name: '@scullyio/scully-plugin-google-analytics',
    version: '2.1.41',
    head: "setPluginConfig(plugin.GoogleAnalytics, { globalSiteTag: 'UA-1' });",
    renderer: 'plugin.GoogleAnalytics',
    has: /ga\('create', 'UA-1'/,
  },
  {
    // Its import is passed over.
    name: '@scullyio/scully-plugin-puppeteer',
    version: '2.1.41',
    has: /<h1>At \/blog\/first<\/h1>/,
  },
  {
    name: '@scullyio/scully-plugin-remove-scripts',
    version: '2.1.36',
    renderer: 'plugin.removeScripts',
    has: /<h1>At \/blog\/first<\/h1>/,
    lacks: APP_SCRIPT,
  },
  {
    name: 'scully-plugin-amp-css',
    version: '2.0.0',
    renderer: "'combineStylesAmpPlugin'",
    has: /<style>p\{margin:0\}a\{color:red\}<\/style>/,
  },
  {
    name: 'scully-plugin-canonical',
    version: '2.0.0',
    renderer: "'setCanonicalLinkPlugin'",
    has: /<link rel="canonical" href="https:\/\/example\.com\/first">/,
  },
  {
    name: 'scully-plugin-disable-angular',
    version: '8.0.0',
    renderer: 'plugin.DisableAngular',
    files: { 'dist/app/stats.json': stats },
    has: /ScullyIOAngularDisabled = true/,
    lacks: APP_SCRIPT,
  },
  {
    name: 'scully-plugin-minify-html',
    version: '6.0.0',
    head: 'setPluginConfig(plugin.MinifyHtml, { minifyOptions: { removeAttributeQuotes: true } });',
    renderer: 'plugin.MinifyHtml',
    has: /<div id=toc><\/div>/,
    lacks: /A comment/,
  },
  {
    name: 'scully-plugin-page-title',
    version: '2.0.0',
    renderer: "'changeTitlePlugin'",
    has: /<title>First post<\/title>/,
  },
  {
    name: 'scully-plugin-time-to-read',
    version: '0.0.5',
    head: "setPluginConfig(plugin.timeToRead, { path: '/blog' });",
    file: 'assets/scully-routes.json',
    has: /"readingTime":1/,
  },
  {
    name: 'scully-plugin-toc',
    version: '3.0.0',
    head: "setPluginConfig(plugin.getTocPlugin(), { insertSelector: '#toc', level: ['h2'] });",
    renderer: 'plugin.getTocPlugin()',
    has: /<a href="\/blog\/first#a-part">A part<\/a>/,
  },
];
