import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Data flows through these in order. A stage may use the types of a later one, but none of its code. */
const STAGES = [
  'extension',
  'config',
  'site',
  'discovery',
  'content',
  'capture',
  'compare',
  'baselines',
  'report',
  'pipeline',
  'cli',
];
const RUNNERS = {
  regex: '^(vitest|@?jest)|/(environment|matchers)/',
  message: 'Only the adapters know a test runner.',
};

const forbid = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const laterThan = (index) => ({
  regex: `^\\.\\.?/(\\.\\./)*(${[...STAGES.slice(index + 1), 'plugins'].join('|')})/`,
  allowTypeImports: true,
  message: 'A stage does not import a later stage.',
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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  forbid(['src/*.ts'], [laterThan(-1), RUNNERS]),
  ...STAGES.map((stage, index) => forbid([`src/${stage}/**`], [laterThan(index), RUNNERS])),
  forbid(['src/index.ts'], [RUNNERS]),
  forbid(
    ['src/plugins/**'],
    [{ regex: '^\\.\\./\\.\\./(?!index\\.js$)', message: 'Built-in plugins use the public API alone.' }],
  ),
);
