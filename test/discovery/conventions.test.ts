import { describe, expect, test } from 'vitest';
import { empty, outcomeOf, using } from './apps.js';

const VIEW = 'export default function Page() { return <p /> }';

describe('Next.js', () => {
  const files = empty(
    'pages/index.page.tsx pages/_app.page.tsx pages/404.page.tsx pages/about/Team.tsx app/b/page.page.tsx app/c/page.tsx',
  );

  test.for([
    ['next.config.mjs', "export default { pageExtensions: ['page.tsx'] }"],
    [
      'next.config.js',
      "const config = { pageExtensions: ['page.tsx'] }; module.exports = withMDX({})(config)",
    ],
    [
      'next.config.ts',
      "const own = ['page.tsx']; const base = { pageExtensions: [...own] }; export default async () => { return { ...base } satisfies NextConfig }",
    ],
    [
      'next.config.js',
      "const config = { pageExtensions: ['page.tsx'] }; module.exports = () => plugins.reduce((all, plugin) => plugin(all), config)",
    ],
  ])('takes pageExtensions from %s: %s', async ([name, config]) =>
    expect(await outcomeOf({ ...files, [name]: config })).toBe('/ /b'),
  );

  test('says so if they are computed', async () =>
    expect(
      await outcomeOf({
        ...empty('pages/a.tsx'),
        'next.config.js': 'module.exports = { pageExtensions: list() }',
      }),
    ).toMatch(/^\/a.*"pageExtensions" at .*next\.config\.js:1 is computed/));

  test.for([
    ['app/page.tsx pages/README.txt src/pages/home/index.ts src/app/x/page.tsx', '/'],
    ['src/app/page.tsx src/pages/a.tsx src/pages/README.md', '/ /a'],
    [
      'pages/api.ts pages/api/index.ts pages/apis.tsx pages/404/index.tsx pages/500.tsx pages/(a).tsx',
      '/(a) /apis',
    ],
    [
      'app/api/docs/page.tsx app/api/x/route.ts app/not-found.tsx app/404/page.tsx app/(.)p/page.tsx',
      '/api/docs',
    ],
    ['app/a/default.tsx app/a/@team/b/page.tsx app/a/@team/[...all]/page.tsx app/c/@team/d/page.tsx', '/a/b'],
  ])('of %s serves %s', async ([names, expected]) =>
    expect(await outcomeOf({ ...using('next'), ...empty(names) })).toBe(expected),
  );

  test.for([
    ['http://site', '/shop/ /shop/shop/shop'],
    ['http://site/shop/', '/ /shop/shop/shop'],
  ])('has its base path once on %s', async ([baseUrl, expected]) => {
    const app = {
      ...empty('app/page.tsx app/shop/shop/page.tsx'),
      'next.config.js': "module.exports = { basePath: '/shop' }",
    };
    expect(await outcomeOf(app, '.', { baseUrl })).toBe(expected);
  });
});

describe('a file with an address', () => {
  const homes = {
    next: 'app/page.tsx',
    nuxt: 'pages/index.vue',
    astro: 'src/pages/index.astro',
    '@sveltejs/kit': 'src/routes/+page.svelte',
    '@remix-run/react': 'app/routes/_index.tsx',
  };
  const outcome = (name, file, source) => {
    const view = file.includes('+page') ? { [file.replace(/\+page.*/, '+page.svelte')]: '<p>' } : {};
    return outcomeOf({ ...using(name), ...empty(homes[name]), ...view, [file]: source });
  };

  test.for([
    ['next', 'app/a/page.tsx', "export default function A() { redirect('/') }"],
    [
      'next',
      'app/a/[id]/page.tsx',
      'const A = async ({ params }) => { const { id } = await params; permanentRedirect(`/${id}`) }; export default A',
    ],
    ['next', 'app/[...all]/page.tsx', 'export default () => notFound()'],
    [
      'next',
      'pages/a.tsx',
      `${VIEW}; export const getServerSideProps = () => ({ redirect: { destination: '/' } })`,
    ],
    ['nuxt', 'pages/a.vue', "<script setup>definePageMeta({ redirect: '/' })</script>"],
    ['nuxt', 'pages/a.vue', '<script setup lang="ts">await navigateTo(\'/\')</script>'],
    ['nuxt', 'pages/[...slug].vue', '<template><h1>Page not found</h1></template>'],
    ['nuxt', 'pages/[...slug].vue', '<script setup>throw createError({ statusCode: 404 })</script>'],
    ['astro', 'src/pages/a.astro', "---\nreturn Astro.redirect('/');\n---"],
    ['astro', 'src/pages/a.astro', '---\nexport const partial = true;\n---\n<li>'],
    ['astro', 'src/pages/404/index.astro', '<p>'],
    [
      '@sveltejs/kit',
      'src/routes/a/+page.server.ts',
      "export const load: Load = () => { redirect(307, '/') }",
    ],
    [
      '@sveltejs/kit',
      'src/routes/a/[...path]/+page.js',
      "export function load() { error(404, 'Not Found') }",
    ],
    [
      '@remix-run/react',
      'app/routes/feed[.]xml.ts',
      '// The default feed\nexport const loader = () => feed({ default: 1 })',
    ],
    ['@remix-run/react', 'app/routes/api.$id.ts', "export { loader } from '../api'"],
    ['@remix-run/react', 'app/routes/a.test.tsx', "test('a', () => {})"],
    [
      '@remix-run/react',
      'app/routes/a.tsx',
      `${VIEW}; export async function loader() { throw redirect('/') }`,
    ],
    [
      '@remix-run/react',
      'app/routes/$.tsx',
      `${VIEW}; export function loader() { throw new Response('', { status: 404 }) }`,
    ],
    ['@remix-run/react', 'app/routes/$.tsx', VIEW],
  ])('is no page in %s: %s, %s', async ([name, file, source]) =>
    expect(await outcome(name, file, source)).toBe('/'),
  );

  test.for([
    [
      'next',
      'app/a/page.tsx',
      "export default function A() { if (!user) redirect('/login'); return <p /> }",
      '/a',
    ],
    [
      'next',
      'app/a/page.tsx',
      "export default function A() { if (user) return <p />; redirect('/login') }",
      '/a',
    ],
    ['next', 'app/a/page.tsx', `${VIEW}; async function load() { redirect('/') }`, '/a'],
    [
      'next',
      'app/[...slug]/page.tsx',
      'export default function A({ params }) { return pages[params.slug] ?? notFound() }',
      '/:slug',
    ],
    ['next', 'app/[...slug]/page.tsx', 'export default () => <Cms />', '/:slug'],
    [
      'nuxt',
      'pages/[...slug].vue',
      '<template><ContentDoc><template #not-found>Not found</template></ContentDoc></template>',
      '/:slug',
    ],
    [
      'nuxt',
      'pages/a.vue',
      '<script setup lang="ts">const n = <number>a; const go = () => navigateTo(\'/\')</script>',
      '/a',
    ],
    ['astro', 'src/pages/a.astro', "---\nif (!user) return Astro.redirect('/');\n---\n<p>", '/a'],
    [
      '@sveltejs/kit',
      'src/routes/a/+page.server.ts',
      "export const actions = { default() { redirect(303, '/') } }",
      '/a',
    ],
    [
      '@sveltejs/kit',
      'src/routes/a/+page.js',
      "export const load = () => ({ redirect: '/after-login' })",
      '/a',
    ],
    ['@remix-run/react', 'app/routes/a.tsx', "export { Page as default, loader } from '../a'", '/a'],
    ['@remix-run/react', 'app/routes/a.stories.tsx', VIEW, '/a/stories'],
    [
      '@remix-run/react',
      'app/routes/$.tsx',
      `${VIEW}; export const loader = ({ params }) => cms(params['*'])`,
      '/:splat',
    ],
  ])('is a page in %s: %s, %s', async ([name, file, source, route]) =>
    expect(await outcome(name, file, source)).toBe(`/ ${route}`),
  );
});

test.for([
  ['provideRouter([])', '/'],
  [
    "createBrowserRouter([{ path: '/a', element: <A /> }, { path: '/b', loader: () => redirect('/a') }, { path: '/c', action: save }])",
    '/a',
  ],
  [
    "createBrowserRouter([{ path: '/', element: <A />, children: [{ element: <B />, children: [{ index: true, Component: () => <Navigate to='/a' /> }, { path: 'a', loader, element: <C /> }] }] }])",
    '/a',
  ],
])('the list %s gives %s', async ([source, expected]) =>
  expect(await outcomeOf({ 'src/router.tsx': source })).toBe(expected),
);

test.for([
  [
    {
      'astro.config.mjs': "export default defineConfig({ srcDir: './www', trailingSlash: 'always' })",
      ...empty('www/pages/index.astro www/pages/a.markdown'),
    },
    '/ /a/',
  ],
  [
    {
      'svelte.config.js': "export default { kit: { files: { routes: 'pages' }, router: { type: 'hash' } } }",
      ...empty('pages/+page.svelte pages/a/+page.svx pages/b/+page.ts'),
    },
    '/ /#/a',
  ],
])('the config moves the pages of %j', async ([files, expected]) =>
  expect(await outcomeOf(files)).toBe(expected),
);

describe('Nuxt', () => {
  const config = (text) => `export default defineNuxtConfig(${text})`;

  test.for([
    [
      'app/pages/index.vue app/pages/-draft.vue app/pages/post-[id].vue app/pages/about.tsx pages/old.vue',
      '{}',
      '/ /about /post-:id',
    ],
    ['app/router.options.ts pages/a.vue pages/a.spec.ts pages/b.client.vue', '{}', '/a /b'],
    ['app/app.vue', '{}', '/'],
    ['pages/a.vue', '{ pages: false }', '/'],
    [
      'web/views/a.vue web/views/-b.vue web/views/x-c.vue',
      "{ srcDir: 'web', dir: { pages: 'views' }, ignorePrefix: 'x-' }",
      '/-b /a',
    ],
    ['pages/a.vue pages/parts/b.vue', "{ pages: { pattern: ['**/*.vue', '!**/parts/**'] } }", '/a'],
    [
      'pages/a.vue pages/b.vue',
      "{ routeRules: { '/b': { redirect: '/a' }, '/a': { prerender: true } } }",
      '/a',
    ],
    ['app/pages/a.vue layers/one/app/pages/b.vue layers/two/pages/c.vue base/pages/d.vue', '{}', '/a /b /c'],
    [
      'base/pages/a.vue node_modules/@org/ui/app/pages/b.vue',
      "{ extends: ['./base', ['@org/ui', { install: true }]] }",
      '/a /b',
    ],
  ])('of %s with %s serves %s', async ([names, text, expected]) =>
    expect(await outcomeOf({ ...empty(names), 'nuxt.config.ts': config(text) })).toBe(expected),
  );

  test('follows layers of layers, out of the project and round a circle, and lets the project override them', async () => {
    const files = {
      'web/nuxt.config.ts': config("{ extends: '../one' }"),
      'web/pages/gone.vue': "<script setup>definePageMeta({ redirect: '/a' })</script>",
      'one/nuxt.config.ts': config("{ extends: ['../two'], srcDir: 'source' }"),
      'two/nuxt.config.ts': config("{ extends: ['../one'] }"),
      ...empty('one/source/pages/a.vue two/pages/b.vue two/pages/gone.vue'),
    };
    expect(await outcomeOf(files, 'web')).toBe('/a /b');
  });

  test('warns of a remote layer', async () =>
    expect(await outcomeOf({ 'nuxt.config.ts': config("{ extends: 'github:org/theme' }") })).toContain(
      'layer "github:org/theme" is neither',
    ));

  test("obeys .nuxtignore, and a page's own path", async () => {
    const files = {
      ...using('nuxt'),
      ...empty('pages/old/a.vue pages/old/b.vue pages/x/wip.vue'),
      '.nuxtignore': '# Old\r\npages/old/*.vue\r\n!pages/old/b.vue\r\nwip.vue\r\n',
      'pages/c.vue': "<script setup>definePageMeta({ path: '/item/:id(\\\\d+)' })</script>",
    };
    expect(await outcomeOf(files)).toBe('/item/:id /old/b');
  });
});

describe("React Router's routes.ts", () => {
  const app = (list) => ({
    ...using('@react-router/fs-routes'),
    ...empty('app/routes/home.tsx app/routes/team.tsx app/more/a.$id.tsx app/more/skip.tsx'),
    'app/routes/feed.ts': 'export const loader = () => rss()',
    'app/routes/moved.ts': "export const loader = () => redirect('/')",
    'app/routes.ts': `import { index, route } from '@react-router/dev/routes'; const file = 'routes/team.tsx'; export default ${list} satisfies RouteConfig`,
  });

  test.for([
    [
      "[index('routes/home.tsx'), route('about/team', file), route('feed.xml', 'routes/feed.ts')]",
      '/ /about/team',
    ],
    ['flatRoutes()', '/home /team'],
    [
      "[index('routes/home.tsx'), ...prefix('p', await flatRoutes({ rootDirectory: 'more', ignoredRouteFiles: ['**/skip.*'] }))]",
      '/ /p/a/:id',
    ],
    [
      "[route('a', file, [index('routes/moved.ts'), route('b', file, { id: 'b' })]), route('*', 'routes/home.tsx')]",
      '/a/b',
    ],
    [
      "[{ path: 'a', file }, { path: 'b', file: 'routes/feed.ts' }, route('files/*', file)]",
      '/a /files/:splat',
    ],
  ])('%s gives %s', async ([list, expected]) => expect(await outcomeOf(app(list))).toBe(expected));

  test('warns of a computed path', async () =>
    expect(await outcomeOf(app("[index(file), route(pathOf('a'), file)]"))).toMatch(
      /^\/[^/]*warning.*routes\.ts:1 are computed/,
    ));

  test('is known by its Vite plugin too', async () => {
    const files = {
      ...app("[index(file), route('feed', 'routes/feed.ts')]"),
      'package.json': '{}',
      'vite.config.js': "import { reactRouter } from '@react-router/dev/vite';",
    };
    expect(await outcomeOf(files)).toBe('/');
  });

  test('is found in appDirectory', async () => {
    const files = {
      'react-router.config.ts': "export default { appDirectory: 'src' } satisfies Config",
      'src/routes.ts': "import { flatRoutes } from '@react-router/fs-routes'; export default flatRoutes()",
      ...empty('src/routes/a.tsx src/routes/b.tsx'),
      'src/routes/b._index.tsx': "export const loader = () => redirect('/a')",
    };
    expect(await outcomeOf(files)).toBe('/a');
  });
});
