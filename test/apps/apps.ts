// The apps in sources/. Each gets the files of sources/shared in `lib`, and an image and the posts in `assets`.
const PAGES = ['/', '/about', '/blog', '/blog/first-tide', '/blog/night-ferry', '/imprint'];
const POSTS = ['/blog/first-tide', '/blog/night-ferry'];
const site = { routes: PAGES, showing: POSTS, assets: 'public' };

/** For a package whose later releases refuse Node 20, though their manifests do not say so. */
const onNode20 = (name, major) => (process.version.startsWith('v20.') ? `${name}@${major}` : name);

/**
 * `packages` are chosen in their order, each the newest that suits this Node and those before it.
 * `more` are the routes that only a build has, such as a page that redirects.
 */
export const APPS = {
  next: {
    ...site,
    packages: ['next', 'react', 'react-dom'],
    lib: 'lib',
    component: 'components/byline.jsx',
  },
  nuxt: { ...site, packages: ['nuxt'], lib: 'lib', component: 'app/components/Byline.vue' },
  sveltekit: {
    ...site,
    packages: ['@sveltejs/kit', 'vite', 'svelte', '@sveltejs/vite-plugin-svelte', '@sveltejs/adapter-auto'],
    lib: 'src/lib',
    assets: 'static',
    component: 'src/lib/Byline.svelte',
  },
  astro: {
    ...site,
    packages: [onNode20('astro', 5)],
    lib: 'src/lib',
    assets: 'src/assets',
    component: 'src/components/Byline.astro',
    more: { build: ['/team'] },
  },
  'react-router': {
    ...site,
    packages: [
      '@react-router/dev',
      'react-router',
      '@react-router/node',
      '@react-router/serve',
      'vite',
      'react',
      'react-dom',
      'isbot',
    ],
    lib: 'app/lib',
    component: 'app/byline.jsx',
  },
  vite: {
    ...site,
    packages: ['vite', 'vue', 'vue-router', '@vitejs/plugin-vue'],
    lib: 'src/lib',
    component: 'src/Byline.vue',
  },
  angular: {
    ...site,
    packages: [
      ...['core', 'build', 'cli', 'compiler', 'compiler-cli', 'common', 'platform-browser', 'router'].map(
        (name) => `@angular/${name}`,
      ),
      'rxjs',
      'tslib',
      'typescript',
    ],
    lib: 'src/lib',
    component: 'src/app/byline.ts',
    dev: 'npm start --',
  },
  vitepress: {
    ...site,
    packages: ['vitepress', 'vue'],
    lib: 'lib',
    assets: 'docs/public',
    more: { build: ['/404'] },
    component: 'docs/.vitepress/theme/Byline.vue',
    dev: 'npm run docs:dev --',
  },
  storybook: {
    packages: [
      onNode20('storybook', 10),
      '@storybook/react-vite',
      'vite',
      '@vitejs/plugin-react',
      'react',
      'react-dom',
    ],
    lib: 'src/lib',
    assets: 'public',
    component: 'src/byline.jsx',
    dev: 'npx storybook dev --ci',
    routes: ['byline--long', 'byline--short', 'layout--footer', 'layout--header'],
    showing: ['byline--long', 'byline--short'],
  },
};
