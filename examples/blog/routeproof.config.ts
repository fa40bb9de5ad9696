import { defineConfig, setPluginConfig } from 'routeproof';
import { mocks } from './mocks';

setPluginConfig('md', { enableSyntaxHighlighting: true });

export default defineConfig({
  serve: { dir: 'dist', spa: true },
  routes: {
    '/': {},
    '/blog/:slug': { type: 'contentFolder', slug: { folder: './content' } },
    '/shelf/:topic/:book': {
      type: 'json',
      topic: { url: 'https://api.example.com/topics' },
      book: { url: 'https://api.example.com/topics/${topic}/books', property: 'id' },
    },
  },
  mocks,
  thirdParty: 'block',
  viewports: [375, 1024],
  defaultPostRenderers: ['seoHrefOptimise'],
  outDir: 'static',
});
