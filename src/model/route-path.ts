// A route's path is kept decoded, as people read it (`/блог`, `/a b`, `/100%`), and is encoded once, into its URL.

/** Escapes that change what a URL means when decoded (`/`, `?`, `#`, `\`), and control characters. */
const MEANINGFUL = /[/?#\\\p{Cc}]/gu;

export function isFullUrl(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

/** The one spelling of a path, whether it came encoded or not. */
export function normalizePath(input: string): string {
  if (isFullUrl(input) && URL.canParse(input)) {
    const url = new URL(input);
    return url.origin + normalizePath(url.pathname + url.search + url.hash);
  }
  const { pathname, rest } = splitPath(input);
  const decoded = pathname.replace(/\p{Cc}|\\/gu, encodeURIComponent).replace(/(%[\da-f]{2})+/gi, decodeRun);
  // A percent sign stays escaped only where the next decoding would misread it.
  return `/${decoded.replace(/^\/+/, '')}`.replace(/%25(?![\da-f]{2})/gi, '%') + rest;
}

function decodeRun(run: string): string {
  try {
    return decodeURIComponent(run).replaceAll('%', '%25').replace(MEANINGFUL, encodeURIComponent);
  } catch {
    return run.toUpperCase();
  }
}

/** The path of a file or folder name, in which `%`, `?` and `#` are ordinary letters. */
export function pathOfFile(relativeFile: string): string {
  return normalizePath(relativeFile.split('/').map(encodeURIComponent).join('/'));
}

/** `rest` is the query and the hash. */
export function splitPath(path: string): { pathname: string; rest: string } {
  const end = path.search(/[?#]|$/);
  return { pathname: path.slice(0, end), rest: path.slice(end) };
}

/** The site's base path with no closing slash: `''` or `/docs`. */
function basePath(baseUrl: string): string {
  return normalizePath(new URL(baseUrl).pathname)
    .replace(/\/[^/]*\.html?$/, '')
    .replace(/\/$/, '');
}

function isUnder(base: string, pathname: string): boolean {
  return pathname === base || pathname.startsWith(`${base}/`);
}

/** The URL of a route. The site's base path is put in front, unless the path already has it. */
export function urlOf(path: string, baseUrl: string): string {
  const normal = normalizePath(path);
  if (isFullUrl(normal)) return new URL(encodePath(normal)).href;
  const { origin } = new URL(baseUrl);
  const base = basePath(baseUrl);
  // Dot segments are resolved first, so that they cannot climb out of the base.
  const own = new URL(origin + encodePath(normal));
  const prefix = isUnder(base, normalizePath(own.pathname)) ? '' : encodePath(base);
  return new URL(origin + prefix + own.href.slice(origin.length)).href;
}

function encodePath(path: string): string {
  const { pathname, rest } = splitPath(path);
  return pathname.replace(/%(?![\da-f]{2})/gi, '%25').replaceAll(' ', '%20') + rest;
}

/** The route that a URL is on this site, or nothing if it is elsewhere. */
export function pathOf(href: string, baseUrl: string): string | undefined {
  const url = new URL(href);
  const base = basePath(baseUrl);
  const pathname = normalizePath(url.pathname);
  if (url.origin !== new URL(baseUrl).origin || !isUnder(base, pathname)) return undefined;
  return routeBelow(pathname.slice(base.length) || '/', baseUrl) + url.search + url.hash;
}

/** The route for a path below the base. It repeats the base only where `urlOf` would otherwise drop it. */
export function routeBelow(path: string, baseUrl: string): string {
  const base = basePath(baseUrl);
  return isUnder(base, splitPath(path).pathname) ? base + path : path;
}

/** A path from the host's root: with the site's base path in front, unless it already has it. */
export function withBase(path: string, baseUrl: string): string {
  const base = basePath(baseUrl);
  return isUnder(base, splitPath(normalizePath(path)).pathname) ? path : base + path;
}

/** The part of a hash that a hash router reads, or `''` for a plain anchor or the router's home. */
export function hashRoute(hash: string): string {
  return /^#!?\/./.test(hash) ? hash : '';
}

/** Equal for the spellings of one page: `/x`, `/x/` and `/x/index.html`. */
export function pageKey(href: string): string {
  const url = new URL(href);
  const pathname = normalizePath(url.pathname).replace(/\/(index\.html?)?$/, '');
  return url.origin + pathname + url.search + hashRoute(url.hash).replace(/\/$/, '');
}

/** Whether a page that was asked for `wanted` and ended at `landed` is still that route. */
export function isSameRoute(wanted: string, landed: string): boolean {
  if (!isFullUrl(landed)) return false;
  const hashRouted = hashRoute(new URL(wanted).hash) !== '';
  const key = (href: string): string => {
    const url = new URL(href);
    const page = pageKey(url.origin + url.pathname).replace(/(\/index|\.html?)$/, '');
    return page + (hashRouted ? normalizePath(splitPath(url.hash.slice(1)).pathname).replace(/\/$/, '') : '');
  };
  return key(wanted) === key(landed);
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/.test(hostname);
}
