import path from 'node:path';
import { angularApp } from '../../config/angular-workspace.js';
import type { DiscoverOptions } from '../../config/keys.js';
import { dependenciesOf, manifestOf } from '../../config/project.js';

export interface InitFramework {
  name: string;
  /** The package that gives it away. */
  dependency: string;
  /** Where a static build may be, the likeliest first. */
  builds: string[];
  /** Where its build is going to be, if that is sure to be static. `line` is the build script. */
  outputOf?(home: string, line: string): string | undefined;
  /** One page answers every route. */
  isSpa?: boolean;
  /** Its routes are the names of files, which a crawl could miss. */
  hasFileRouter?: boolean;
  /** In place of a crawl. */
  discover?: DiscoverOptions;
  /** The names of its scripts, if they are not the usual ones. */
  scripts?: { dev: string[]; build: string[] };
  /** It takes its port from `PORT`, and not from `--port`. */
  readsPortVariable?: boolean;
}

export const STORYBOOK: InitFramework = {
  name: 'Storybook',
  dependency: 'storybook',
  builds: [],
  outputOf: (_, line) => /(?:-o|--output-dir)[ =](\S+)/.exec(line)?.[1] ?? 'storybook-static',
  discover: { storybook: true },
  scripts: {
    dev: ['storybook', 'storybook:dev'],
    build: ['build-storybook', 'storybook:build', 'build:storybook'],
  },
};

/** Those that are built on another come before it. */
export const FRAMEWORKS: InitFramework[] = [
  { name: 'Next.js', dependency: 'next', builds: ['out'], hasFileRouter: true },
  { name: 'Nuxt', dependency: 'nuxt', builds: [], hasFileRouter: true },
  { name: 'SvelteKit', dependency: '@sveltejs/kit', builds: ['build'], hasFileRouter: true },
  { name: 'Astro', dependency: 'astro', builds: ['dist'], outputOf: astroOutput, hasFileRouter: true },
  { name: 'Remix', dependency: '@remix-run/react', builds: [], hasFileRouter: true },
  { name: 'React Router', dependency: '@react-router/dev', builds: [], hasFileRouter: true },
  {
    name: 'Angular',
    dependency: '@angular/core',
    builds: ['dist/*/browser', 'dist/*'],
    outputOf: angularOutput,
    isSpa: true,
  },
  { name: 'Gatsby', dependency: 'gatsby', builds: ['public'], outputOf: () => 'public' },
  { name: 'Docusaurus', dependency: '@docusaurus/core', builds: ['build'], outputOf: () => 'build' },
  {
    name: 'VitePress',
    dependency: 'vitepress',
    builds: ['.vitepress/dist', 'docs/.vitepress/dist'],
    outputOf: (_, line) =>
      path.posix.join(/vitepress build +([\w.][^\s;&]*)/.exec(line)?.[1] ?? '.', '.vitepress/dist'),
    hasFileRouter: true,
  },
  { name: 'Eleventy', dependency: '@11ty/eleventy', builds: ['_site'] },
  {
    name: 'Create React App',
    dependency: 'react-scripts',
    builds: ['build'],
    outputOf: () => 'build',
    isSpa: true,
    readsPortVariable: true,
  },
  { name: 'Vite', dependency: 'vite', builds: ['dist'], outputOf: () => 'dist', isSpa: true },
];

export const NO_FRAMEWORK: InitFramework = {
  name: 'plain',
  dependency: '',
  builds: ['dist', 'build', 'out', '_site', 'public', 'site', 'www', 'docs', '.'],
  readsPortVariable: true,
};

/** An adapter means that there is a server. */
function astroOutput(home: string): string | undefined {
  return dependenciesOf(home).some((name) => /^@astrojs\/(node|vercel|netlify|cloudflare)$/.test(name))
    ? undefined
    : 'dist';
}

function angularOutput(home: string): string | undefined {
  return manifestOf(home).dependencies?.['@angular/ssr'] ? undefined : angularApp(home)?.output;
}
