// What only Windows does to us, played with its paths and its errors.
import { createRequire } from 'node:module';
import { win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ignoredBy, isMissedOnWindows } from '../../environment/jest/selection.js';
import { treeIn } from '../../src/site/windows/kill-tree.js';
import { asTyped } from '../../src/system/git-bash.js';

const { globsToMatcher, replacePathSepForGlob } = createRequire(import.meta.url)('jest-util');

describe.for(['C:\\work\\site', 'C:\\Users\\Zoë B\\.hidden\\site', 'D:\\routeproof-site'])(
  'Jest in %s',
  (rootDir) => {
    const file = win32.join(rootDir, '.routeproof/jest/__tests__/routes.js');
    /** As Jest's config is normalised. */
    const projectWith = (glob) => ({
      testMatch: [glob.replace(/<rootDir>(.*)/, (_, rest) => win32.resolve(rootDir, `.${rest}`))].map(
        replacePathSepForGlob,
      ),
    });
    const jestFinds = ({ testMatch }) => globsToMatcher(testMatch, { windows: true })(file);

    test('finds the route tests by the pattern that we give', () => {
      const project = projectWith('**/.routeproof/jest/__tests__/*.js');
      expect([jestFinds(project), isMissedOnWindows(file, project)]).toEqual([true, false]);
    });

    test.for([
      ['<rootDir>/.routeproof/jest/__tests__/*.js', true],
      ['<rootDir>/.routeproof/**/*.js', true],
      ['<rootDir>/.routeproof/jest/*.ts', false],
      ['<rootDir>/src/**/*.js', false],
      ['!<rootDir>/.routeproof/jest/*.ts', false],
    ])('%s is taken to mean them: %s', ([glob, isMeant]) => {
      expect(isMissedOnWindows(file, projectWith(glob))).toBe(isMeant);
      if (isMeant) expect(jestFinds(projectWith(glob))).toBe(false);
    });

    test.for([
      ['\\\\\\.', false],
      ['\\\\\\.routeproof', true],
    ])('the ignore pattern <rootDir>%s is deliberate: %s', ([rest, isDeliberate]) => {
      const pattern = rootDir.replaceAll('\\', '\\\\') + rest;
      const project = { rootDir, testPathIgnorePatterns: [pattern], modulePathIgnorePatterns: [] };
      expect(ignoredBy(file, project)).toEqual({ pattern, isDeliberate });
    });
  },
);

describe('an argument from Git Bash', () => {
  const roots = ['C:/Program Files/Git', 'C:/Program Files (x86)/Git', 'D:/msys64'];
  const exists = (file) => roots.some((root) => file === `${root}/usr/bin/msys-2.0.dll`);

  test.for([
    ['C:/Program Files/Git/about', '/about'],
    ['C:/Program Files/Git/', '/'],
    ['C:/Program Files (x86)/Git/blog/.* 375px', '/blog/.* 375px'],
    ['D:/msys64/docs/**', '/docs/**'],
    ['P:/12', '/p/12'],
    ['A:/', '/a'],
    ['/about', '/about'],
    ['reads C:/Program Files/Git/about', 'reads C:/Program Files/Git/about'],
    ['https://example.com/about', 'https://example.com/about'],
  ])('%s was typed as %s', ([given, typed]) =>
    expect(asTyped(given, { MSYSTEM: 'MINGW64' }, exists)).toBe(typed),
  );

  test.for([
    {},
    { MSYSTEM: 'MINGW64', MSYS_NO_PATHCONV: '1' },
    { MSYSTEM: 'UCRT64', MSYS2_ARG_CONV_EXCL: '*' },
  ])('is left alone under %o', (env) =>
    expect(asTyped('D:/msys64/about', env, exists)).toBe('D:/msys64/about'),
  );
});

describe("the processes of a command's shell", () => {
  const shell = { pid: 10, startedAt: 1000, endedAt: 5000 };
  const rowsOf = (...rows) => rows.map(([pid, parent, createdAt]) => ({ pid, parent, createdAt }));
  const OWN = [
    [11, 10, 1100],
    [12, 11, 9000],
  ];

  test('are found while the shell runs, and after it has ended', () => {
    expect(treeIn(rowsOf([10, 1, 990], ...OWN, [13, 1, 1100]), shell)).toEqual([10, 11, 12]);
    expect(treeIn(rowsOf(...OWN), shell)).toEqual([11, 12]);
  });

  test.for([
    ["an older process whose parent had the shell's id", [20, 10, 500]],
    ["an older process whose parent had a descendant's id", [20, 12, 8000]],
    ["a later process with the shell's id, and its child", [10, 1, 6000], [20, 10, 6100]],
    ['a process with no date', [20, 11, NaN]],
  ])('do not include %s', ([, ...others]) => {
    expect(treeIn(rowsOf(...OWN, ...others), shell)).toEqual([11, 12]);
  });
});
