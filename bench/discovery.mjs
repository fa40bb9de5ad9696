// How discovery's time grows with its input. Usage: npm run bench:discovery
import assert from 'node:assert/strict';
import { BenchProject } from './support/bench-project.mjs';
import { median, repeat, runParts, verdict } from './support/figures.mjs';

const numbers = (count) => Array.from({ length: count }, (_, index) => index);

const growth = (input, prepare) => async () => {
  const seconds = [];
  for (const count of [1000, 10_000, 100_000]) {
    const project = new BenchProject();
    project.write('site/index.html', 'Home');
    project.write(
      'routeproof.config.ts',
      `export default { serve: { dir: 'site' }, ${prepare(project, count)} };`,
    );
    const runs = await repeat(3, () => project.time(['node_modules/routeproof/dist/cli.js', 'routes']));
    assert.ok(
      runs.every(({ output }) => output.includes(`${count.toLocaleString('en-US')} routes`)),
      runs[0].output.slice(-500),
    );
    seconds.push(median(runs.map((run) => run.seconds)));
  }
  const [small, medium, large] = seconds;
  verdict(
    medium < 10 && large / medium < 13,
    `${input}: 1,000 in ${small.toFixed(2)} s, 10,000 in ${medium.toFixed(2)} s, 100,000 in ${large.toFixed(1)} s`,
  );
};

await runParts({
  content: growth('Content files', (project, count) => {
    for (const index of numbers(count))
      project.write(
        `blog/${index % 100}/post-${index}.md`,
        `---\ntitle: Post ${index}\ntags: [a, b]\npublishDate: 2020-01-02\n---\n${'Some words. '.repeat(200)}`,
      );
    return "routes: { '/blog/:slug': { type: 'contentFolder', slug: { folder: 'blog' } } }";
  }),
  sitemap: growth('Sitemap entries', (project, count) => {
    const entries = (part) =>
      numbers(count / 2).map((index) => `<url><loc>https://example.com/${part}/page-${index}</loc></url>`);
    for (const part of ['a', 'b'])
      project.write(`site/${part}.xml`, `<urlset>${entries(part).join('\n')}</urlset>`);
    return "discover: { sitemap: ['/a.xml', '/b.xml'] }";
  }),
});
