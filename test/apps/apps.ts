// The apps in sources/. Each gets the files of sources/shared in `lib`, and an image and the posts in `assets`.
const PAGES = ['/', '/about', '/blog', '/blog/first-tide', '/blog/night-ferry', '/imprint'];
const POSTS = ['/blog/first-tide', '/blog/night-ferry'];
const site = { routes: PAGES, showing: POSTS, assets: 'public' };

/** `packages` are chosen in their order, each the newest that suits this Node and those before it. */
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
    // The first releases of 6 claim to run on Node 20, and refuse to.
    packages: [process.version.startsWith('v20.') ? 'astro@5' : 'astro'],
    lib: 'src/lib',
    assets: 'src/assets',
    component: 'src/components/Byline.astro',
    redirects: { build: ['/team'] },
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
    component: 'docs/.vitepress/theme/Byline.vue',
    dev: 'npm run docs:dev --',
  },
  storybook: {
    packages: ['storybook', '@storybook/react-vite', 'vite', '@vitejs/plugin-react', 'react', 'react-dom'],
    lib: 'src/lib',
    assets: 'public',
    component: 'src/byline.jsx',
    dev: 'npx storybook dev --ci',
    routes: ['byline--long', 'byline--short', 'layout--footer', 'layout--header'],
    showing: ['byline--long', 'byline--short'],
  },
};
