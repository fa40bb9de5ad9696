import { readdirSync } from 'node:fs';
import path from 'node:path';
import { getMyConfig, registerPlugin, routeSplit, scullyConfig } from 'routeproof';

// A router: one route for each file in a folder. The last argument validates its config.
registerPlugin(
  'router',
  'recipes',
  (pattern, { folder }) =>
    readdirSync(path.join(scullyConfig.homeFolder, folder)).map((file) => ({
      route: routeSplit(pattern).createPath(path.parse(file).name),
      templateFile: path.join(folder, file),
    })),
  ({ folder }) => (typeof folder === 'string' ? [] : ['"folder" must name the folder of recipes.']),
);

// A file handler: the first line of a .steps file is its title, and the others are steps.
registerPlugin('fileHandler', 'steps', (text) => {
  const [title, ...steps] = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').trim().split('\n');
  return `<h1>${title}</h1><ol>${steps.map((step) => `<li>${step}</li>`).join('')}</ol>`;
});

// A post-processor with config of its own.
registerPlugin('postProcessByDom', 'stepCount', function stepCount(dom) {
  const { document } = dom.window;
  const footer = document.body.appendChild(document.createElement('footer'));
  footer.textContent = `${document.querySelectorAll('li').length} ${getMyConfig(stepCount).word}`;
  return dom;
});
