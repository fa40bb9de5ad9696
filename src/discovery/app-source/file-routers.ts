// The frameworks whose routes are the names of files.
import { readFileSync } from 'node:fs';
import path from 'node:path';

export interface FileRouter {
  /** Packages, and config files, that show that a project uses it. */
  packages: RegExp;
  config: RegExp;
  /** Matches a page's file. The first group is the part of its path that makes the route. */
  page: RegExp;
  /** The route's segments, or nothing if the file is no page after all. */
  segments(name: string, file: string): string[] | undefined;
}

const isGroup = (segment: string): boolean => /^\(.*\)$/.test(segment);
const withoutIndex = (name: string): string[] => name.replace(/(^|\/)index$/, '').split('/');

const bracketed = (segment: string): string => segment.replace(/=\w+\]/g, ']');

const NEXT = { packages: /^next$/, config: /^next\.config\./ };

export const FILE_ROUTERS: FileRouter[] = [
  {
    packages: /^@sveltejs\/kit$/,
    config: /^svelte\.config\./,
    page: /^src\/routes\/((?:.*\/)?)\+page(?:@[^/]*)?\.(?:svelte|md|svx)$/,
    segments: (name) =>
      name
        .replace(/\[[xu]\+([\da-f]+)\]/gi, (_, code: string) =>
          encodeURIComponent(String.fromCodePoint(parseInt(code, 16))),
        )
        .split('/')
        .filter((segment) => !isGroup(segment))
        .map(bracketed),
  },
  {
    ...NEXT,
    page: /^(?:src\/)?app\/((?:.*\/)?)page\.(?:[jt]sx?|mdx?)$/,
    // Private folders, slots and intercepted routes have no URL of their own.
    segments: (name) =>
      /(^|\/)(_|@|\(\.+\))/.test(name)
        ? undefined
        : name
            .split('/')
            .filter((segment) => !isGroup(segment))
            .map(bracketed),
  },
  {
    packages: /^(@remix-run\/(react|dev)|@react-router\/fs-routes)$/,
    config: /^remix\.config\./,
    page: /^app\/routes\/([^/]+?)(?:\/(?:route|index))?\.(?:[jt]sx?|mdx?)$/,
    segments: remixSegments,
  },
  {
    packages: /^astro$/,
    config: /^astro\.config\./,
    page: /^src\/pages\/(.+)\.(?:astro|mdx?|html)$/,
    segments: (name) => (/(^|\/)_|^(404|500)$/.test(name) ? undefined : withoutIndex(name).map(bracketed)),
  },
  {
    packages: /^nuxt3?$/,
    config: /^nuxt\.config\./,
    page: /^(?:app\/|src\/)?pages\/(.+?)(?:\.(?:client|server))?\.vue$/,
    // Nuxt 2 writes a parameter as `_id`.
    segments: (name) =>
      withoutIndex(name)
        .filter((segment) => !isGroup(segment))
        .map((segment) => bracketed(segment).replace(/^_(\w+)/, '[$1]')),
  },
  {
    ...NEXT,
    page: /^(?:src\/)?pages\/(.+)\.(?:[jt]sx?|mdx)$/,
    segments: (name) =>
      /^(api\/|_(app|document|error)$|(404|500)$)/.test(name) ? undefined : withoutIndex(name).map(bracketed),
  },
];

function remixSegments(name: string, file: string): string[] | undefined {
  // A module with no component is a resource route.
  const source = /\.md/.test(path.extname(file)) ? '' : readFileSync(file, 'utf8');
  if (/\b(loader|action)\b/.test(source) && !/\bdefault\b/.test(source)) return undefined;
  const parts = name.match(/(?:\[[^\]]*\]|[^.])+/g) ?? [];
  const last = parts.at(-1) ?? '';
  if (name === '$' || (last.startsWith('_') && last !== '_index')) return undefined;
  return parts
    .filter((part) => !part.startsWith('_'))
    .map((part) =>
      part
        .replace(/_$/, '')
        .replace(/^\((.*)\)$/, '$1?')
        .replace(/\[([^\]]*)\]/g, '$1')
        .replace(/^\$$/, '[...splat]')
        .replace(/^\$([\w-]+)/, '[$1]'),
    );
}
