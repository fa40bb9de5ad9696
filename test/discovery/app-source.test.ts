import { expect, test } from 'vitest';
import { takeOutput } from '../support/pipeline.js';
import { empty, routesOf, using } from './apps.js';

test.for([
  [
    'next',
    'pages/index.tsx pages/_app.tsx pages/api/x.ts pages/p/[id].tsx src/app/(shop)/cart/page.tsx src/app/docs/[[...slug]]/page.mdx src/app/@modal/x/page.tsx src/app/_lib/page.tsx src/app/layout.tsx',
    '/ /cart /docs /docs/:slug /p/:id',
  ],
  [
    'nuxt',
    'pages/index.vue pages/users-[group]/[id].vue pages/(site)/about.vue pages/[[lang]]/faq.vue',
    '/ /:lang/faq /about /faq /users-:group/:id',
  ],
  [
    '@sveltejs/kit',
    'src/routes/+page.svelte src/routes/(app)/a/+page@.svelte src/routes/p/[id=int]/+page.svelte src/routes/api/+server.ts src/routes/+layout.svelte',
    '/ /a /p/:id',
  ],
  [
    'astro',
    'src/pages/index.astro src/pages/blog/[...slug].astro src/pages/about.md src/pages/_draft.astro src/pages/rss.xml.ts',
    '/ /about /blog/:slug',
  ],
  [
    '@remix-run/react',
    'app/routes/_index.tsx app/routes/_auth.tsx app/routes/_auth.login.tsx app/routes/a_.$id.tsx app/routes/b/route.tsx app/routes/b/card.tsx app/routes/($lang).c.tsx app/routes/d[.]e.tsx',
    '/ /:lang/c /a/:id /b /c /d.e /login',
  ],
])('the file router of %s, with or without its package', async ([name, files, expected]) => {
  expect(await routesOf({ ...using(name), ...empty(files) })).toBe(expected);
  expect(await routesOf(empty(files))).toBe(expected);
});

test('a folder of pages can be named', async () =>
  expect(await routesOf({ ...using('astro'), ...empty('src/pages/a.astro') }, 'src/pages')).toBe('/a'));

test("Angular's routes, with lazy children of both kinds", async () => {
  const files = {
    'src/app/app.config.ts':
      "import { routes } from './app.routes'; export const config = { providers: [provideRouter(routes)] };",
    'src/app/paths.ts': "export enum Paths { About = 'about' }",
    'src/app/app.routes.ts': `import { Paths } from './paths'; export const routes: Routes = [
      { path: '', redirectTo: 'about', pathMatch: 'full' }, { path: Paths.About, component: About }, { path: 'side', outlet: 'aux', component: Side },
      { path: 'admin', loadChildren: () => import('./admin/admin.module').then((m) => m.AdminModule) },
      { path: 'shop', loadChildren: () => import('./shop.routes') }, { path: '**', component: Missing }];`,
    'src/app/admin/admin.module.ts':
      "import { Routing } from './admin-routing.module'; @NgModule({ imports: [Routing] }) export class AdminModule {}",
    'src/app/admin/admin-routing.module.ts':
      "const routes = [{ path: '', component: A }, { path: 'user/:id', component: U }]; @NgModule({ imports: [RouterModule.forChild(routes)] }) export class Routing {}",
    'src/app/shop.routes.ts':
      "export default [{ path: 'cart', loadComponent: () => import('./cart') }] satisfies Routes;",
  };
  const expected = '/about /admin /admin/user/:id /shop/cart';
  expect([await routesOf(files), await routesOf(files, 'src/app/app.routes.ts')]).toEqual([
    expected,
    expected,
  ]);
});

test("Vue Router's, with a hash history, and a warning for what is computed", async () => {
  const files = {
    ...empty('src/pages/Home.vue'),
    'src/router/index.js': `import extra from '@/router/extra'; export default createRouter({ history: createWebHashHistory(), routes: [
      { path: '/', component: Home }, { path: '/user/:id(\\\\d+)', component: User, children: [{ path: 'posts', component: P }, { path: '/top', component: T }] },
      { path: '/old', redirect: '/' }, { path: '/:pathMatch(.*)*', component: Missing }, ...extra, ...pages.map(toRoute)] });`,
    'src/router/extra.js':
      "const BASE = '/help'; export default [{ path: `${BASE}/faq`, component: () => import('./Faq.vue') }];",
  };
  expect(await routesOf(files)).toBe('/ /#/help/faq /#/top /#/user/:id /#/user/:id/posts');
  expect(takeOutput()).toMatch(/index\.js:3 are computed/);
});

test.for([
  [
    'objects',
    "createBrowserRouter([{ path: '/', element: <Root />, children: [{ index: true, element: <Home /> }, { element: <Layout />, children: [{ path: 'a/:id?', lazy: () => import('./a') }] }, { path: 'old', element: <Navigate to='/' /> }, { path: '*', element: <No /> }] }]);",
  ],
  [
    'elements',
    "const App = () => <Routes><Route path='/' element={<Root />}><Route index element={<Home />} />{/* note */}<Route element={<Layout />}><Route path={'a/:id?'} element={<A />} /></Route></Route></Routes>;",
  ],
  [
    'helpers',
    "const routes = [index('./home.tsx'), layout('./layout.tsx', [...prefix('a', [route(':id?', './a.tsx')])])];",
  ],
])("React Router's, as %s", async ([, source]) =>
  expect(await routesOf({ 'src/main.tsx': source })).toBe('/ /a /a/:id'),
);

test('a folder with no routes is an error', () =>
  expect(routesOf({ 'a.js': '' })).rejects.toThrow('found no routes'));
