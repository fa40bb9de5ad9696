export interface Framework {
  name: string;
  /** The package that gives it away. */
  dependency: string;
  /** Where a static build may be, the likeliest first. */
  builds: string[];
  /** One page answers every route. */
  isSpa?: boolean;
  /** Its routes are the names of files, which a crawl could miss. */
  hasFileRouter?: boolean;
  /** It takes its port from this variable, and not from `--port`. */
  portVariable?: string;
}

/** Those that are built on another come before it. */
export const FRAMEWORKS: Framework[] = [
  { name: 'Next.js', dependency: 'next', builds: ['out'], hasFileRouter: true },
  { name: 'Nuxt', dependency: 'nuxt', builds: [], hasFileRouter: true },
  { name: 'SvelteKit', dependency: '@sveltejs/kit', builds: ['build'], hasFileRouter: true },
  { name: 'Astro', dependency: 'astro', builds: ['dist'], hasFileRouter: true },
  { name: 'Remix', dependency: '@remix-run/react', builds: [], hasFileRouter: true },
  { name: 'React Router', dependency: '@react-router/dev', builds: [], hasFileRouter: true },
  { name: 'Angular', dependency: '@angular/core', builds: ['dist/*/browser', 'dist/*'], isSpa: true },
  { name: 'Gatsby', dependency: 'gatsby', builds: ['public'] },
  { name: 'Docusaurus', dependency: '@docusaurus/core', builds: ['build'] },
  { name: 'VitePress', dependency: 'vitepress', builds: ['.vitepress/dist', 'docs/.vitepress/dist'] },
  { name: 'Eleventy', dependency: '@11ty/eleventy', builds: ['_site'] },
  {
    name: 'Create React App',
    dependency: 'react-scripts',
    builds: ['build'],
    isSpa: true,
    portVariable: 'PORT',
  },
  { name: 'Vite', dependency: 'vite', builds: ['dist'], isSpa: true },
];

export const NO_FRAMEWORK: Framework = {
  name: 'plain',
  dependency: '',
  builds: ['dist', 'build', 'out', '_site', 'public', 'site', 'www', 'docs', '.'],
  portVariable: 'PORT',
};
