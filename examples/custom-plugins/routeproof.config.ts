import { defineConfig, setPluginConfig } from 'routeproof';
import './plugins';

setPluginConfig('stepCount', { word: 'steps' });

export default defineConfig({
  serve: { dir: 'site', spa: true },
  routes: { '/recipe/:name': { type: 'recipes', folder: 'recipes' } },
  defaultPostRenderers: ['stepCount'],
  viewports: [600],
  outDir: 'static',
});
