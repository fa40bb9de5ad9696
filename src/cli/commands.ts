import type { Command } from './command.js';

const from = { value: 'dir', help: "A run's output folder, such as a downloaded CI artifact (.routeproof)" };

export const COMMANDS: Record<string, Command> = {
  init: {
    summary: 'Write the config for this project, and add a package script. Nothing is overwritten.',
    flags: {
      dev: { help: 'Test the dev server' },
      build: { help: 'Test the production build' },
      storybook: { help: 'Test the stories, and not the app' },
      ci: {
        value: 'service',
        alone: 'github',
        help: 'Also write a CI job, for github (the default) or gitlab',
      },
    },
    load: () => import('./commands/init.js'),
  },
  compare: {
    summary:
      'Compare two folders, URLs or git refs, with no config and no baselines. A difference exits with 1.',
    takes: '<before> <after>',
    flags: {
      viewports: { value: 'list', help: 'Widths or devices (375,768,1440)' },
      build: { value: 'command', help: 'What builds a ref (its "build" script)' },
      dir: { value: 'dir', help: 'The folder that this makes (known for most frameworks)' },
      'no-config': { help: "Do not use the options in this project's config" },
    },
    load: () => import('./commands/compare.js'),
  },
  install: {
    summary: "Download Playwright's build of the config's browsers, which does not update itself.",
    takes: '[browsers]',
    flags: { 'with-deps': { help: "Also install the system's packages that they need, as root" } },
    load: () => import('./commands/install.js'),
  },
  doctor: {
    summary: 'Check the config, the browser, the site and the baselines.',
    flags: {},
    load: () => import('./commands/doctor.js'),
  },
  routes: {
    summary: 'List the routes and their sources, and refresh the generated tests.',
    flags: { json: { help: 'Print JSON' } },
    load: () => import('./commands/routes.js'),
  },
  build: {
    summary: 'Pre-render every route into outDir, without comparing.',
    flags: {},
    load: () => import('./commands/build.js'),
  },
  explain: {
    summary: "Print the last run's causes, each with its line in the source and its crops.",
    takes: '[route pattern]',
    flags: { from, json: { help: 'Print JSON' } },
    load: () => import('./commands/explain.js'),
  },
  report: {
    summary: "Serve the last run's report on loopback, with Approve buttons, or write it as one file.",
    flags: {
      from,
      port: { value: 'number', help: 'The port (a free one)' },
      'single-file': { value: 'file', help: 'Write one HTML file that holds its images, and serve nothing' },
      'max-size': { value: 'MB', help: 'The most that this file may take (25)' },
    },
    load: () => import('./commands/report.js'),
  },
  comment: {
    summary:
      'Keep one comment with the results up to date on a GitHub pull request or a GitLab merge request.',
    flags: {
      from,
      'report-url': { value: 'url', help: 'Link to the report at this address' },
      'images-branch': {
        value: 'branch',
        help: 'On GitHub, show crops by committing them to this side branch',
      },
      'images-url': {
        value: 'url',
        help: 'Show crops from this address, at which you serve the output folder',
      },
      'no-images': { help: 'On GitLab, upload no crops' },
      name: { value: 'text', help: "Keep a comment apart under this name (the package's folder)" },
      pr: { value: 'number', help: "The pull or merge request (the job's own)" },
    },
    load: () => import('./commands/comment.js'),
  },
  approve: {
    summary: 'Accept the changes that the last run found, with no new capture.',
    takes: '[route patterns]',
    flags: { from },
    load: () => import('./commands/approve.js'),
  },
  prune: {
    summary: 'Remove the baselines that the last complete run did not use.',
    flags: { 'dry-run': { help: 'Only list them' } },
    load: () => import('./commands/prune.js'),
  },
  merge: {
    summary: "Make one report and one results.json from the shards' output folders.",
    takes: '<dirs>',
    flags: { out: { value: 'dir', help: 'Where to write them (.routeproof)' } },
    load: () => import('./commands/merge.js'),
  },
  monitor: {
    summary: "Check monitorPlugin's URLs at its interval, until stopped.",
    flags: {
      once: { help: 'Check once, as for cron, and exit with 1 if a page has changed or is down' },
      update: { help: 'Accept the pages as they are now' },
    },
    load: () => import('./commands/monitor.js'),
  },
};
