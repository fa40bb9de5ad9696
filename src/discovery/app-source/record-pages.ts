import type { RouteRecord } from './route-records.js';

const CATCH_ALL = /(^|\/)(\*+|:\w+\(\.[*+]\)[*+?]?)$/;
/** A name, with Vue Router's expression for it and its modifier. */
const PARAMETER = /:((?<=(?:^|\/):)[\w-]+(?=\??(?:\/|$))|\w+)(?:\((?:\\.|[^\\()]|\([^()]*\))*\))?([?*+]?)/g;

/** A router's path in the notation of `page-patterns.ts`. */
export function bracketed(path: string): string {
  return path.replace(PARAMETER, (_, name: string, modifier: string) => {
    const parameter = `[${/[*+]/.test(modifier) ? '...' : ''}${name}]`;
    return /[*?]/.test(modifier) ? `[${parameter}]` : parameter;
  });
}

export function pagesOf(records: RouteRecord[], parent = ''): { pattern: string; file?: string }[] {
  return records.flatMap(({ path, kind, children, file }) => {
    const known = (path ?? '').replace(CATCH_ALL, '');
    const isOpen = known !== (path ?? '');
    // `/files/*` also matches `/files`; a bare `*` is the "not found" page.
    if (isOpen && known === '') return pagesOf(children, parent);
    const own = `${path?.startsWith('/') ? '' : parent}/${bracketed(known)}`;
    const isPage = kind === 'page' && path !== undefined && !indexIsNoPage(children);
    const pattern = isOpen ? `${own}/[[...rest]]` : own;
    return [...(isPage ? [{ pattern, file }] : []), ...pagesOf(children, own)];
  });
}

function indexIsNoPage(records: RouteRecord[]): boolean {
  return records.some(
    ({ path, kind, children }) => !path && ((path === '' && kind === 'no page') || indexIsNoPage(children)),
  );
}
