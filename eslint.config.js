import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.mjs';

/** The folders of src/, in order. Each imports only from those before it, types included. */
const STAGES = [
  'system',
  'messages',
  'text',
  'model',
  'config',
  'extension',
  'site',
  'discovery',
  'content',
  'capture',
  'compare',
  'baselines',
  'reuse',
  'report',
  'base',
  'explain',
  'check',
  'references',
  'plan',
  'pipeline',
  'owner',
  'worker',
  'cli',
];
/** The folders of src/pipeline/, in the same kind of order. Only pipeline.ts stands above them all. */
const PIPELINE = ['run', 'start', 'batch', 'verdict', 'finish'];
const RUNNERS = {
  regex: '^(vitest|@?jest)|/(environment|matchers)/',
  message: 'Only the adapters know a test runner.',
};

const forbid = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const laterThan = (index, depth) => ({
  regex: `^(\\.\\./){${depth}}(${[...STAGES.slice(index + 1), 'plugins'].join('|')})/`,
  message: 'A folder does not import from a later one.',
});

export default defineConfig(
  { ignores: ['**/dist/', '**/.routeproof/', 'examples/*/static/', 'examples/demo/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.{cjs,cts}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{src,environment,matchers}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  ...STAGES.flatMap((stage, index) =>
    [1, 2, 3, 4].map((depth) =>
      forbid([`src/${stage}${'/*'.repeat(depth)}`], [laterThan(index, depth), RUNNERS]),
    ),
  ),
  ...PIPELINE.map((folder, index) =>
    forbid(
      [`src/pipeline/${folder}/*`],
      [
        laterThan(STAGES.indexOf('pipeline'), 2),
        RUNNERS,
        {
          regex: `^\\.\\./(${[...PIPELINE.slice(index + 1), 'pipeline'].join('|')})[/.]`,
          message: 'A folder of the pipeline does not import from a later one.',
        },
      ],
    ),
  ),
  ...[1, 2].map((depth) =>
    forbid(
      [`src/check${'/*'.repeat(depth)}`],
      [
        laterThan(STAGES.indexOf('check'), depth),
        RUNNERS,
        {
          regex: '^node:(fs|child_process)|/(base|report)/|/baselines/store|/system/files',
          message: 'Deciding a check knows neither git nor the disk.',
        },
      ],
    ),
  ),
  forbid(['matchers/**'], [{ regex: '/environment/', message: 'The adapters import the matchers.' }]),
  forbid(['src/index.ts'], [RUNNERS]),
  forbid(
    ['src/plugins/**'],
    [{ regex: '^\\.\\./\\.\\./(?!index\\.js$)', message: 'Built-in plugins use the public API alone.' }],
  ),
);
