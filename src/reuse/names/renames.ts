// A build puts a hash into its files' names, and a dev server a time into their queries.

/** Stands for the site's origin, which short URLs leave out. */
const SITE = 'http://site.invalid';
/** No sign that ends a string or an attribute, or that a browser would encode. */
const PLAIN_ADDRESS = /^[\w@$~%+./:[\]-]+(\?[\w=&.-]+)?$/;
/** Pages show a hash in full, or its start. */
const PIECE = 6;

/** The scripts and stylesheets of one page that now have another address. All URLs are short ones. */
export class Renames {
  /** The new URL, by the old one. */
  readonly moved = new Map<string, string>();

  /** `loaded` has the URLs of the scripts and stylesheets that the page loaded. */
  constructor(readonly loaded: Set<string>) {}

  /**
   * Whether two addresses in the same place of the file at `from` are equal, or a rename, which is then noted.
   * The caller must know that the place holds an address. It still has to compare the two files.
   */
  sameAddress(before: string, after: string, from: string): boolean {
    if (before === after) return true;
    if (!isSibling(before, after)) return false;
    const [old, now] = [resolve(before, from), resolve(after, from)];
    if (!old || !now || old === now || !this.loaded.has(old)) return false;
    if (!this.moved.has(old)) this.moved.set(old, now);
    return this.moved.get(old) === now;
  }

  /** For Vite's list of all chunks, from which a page picks those to preload. An entry that was not loaded was not picked. */
  sameChunk(before: string, after: string): boolean {
    if (before === after) return true;
    if (!isSibling(before, after) || !/^[\w./-]+$/.test(before)) return false;
    return [...this.loaded]
      .filter((url) => lastPart(url) === lastPart(before))
      .every((url) => this.sameAddress(lastPart(before), lastPart(after), url));
  }

  /** The address that the page would now ask for. */
  apply(url: string): string {
    return this.moved.get(url) ?? url;
  }

  /** Whether a text holds an old name, or a piece of one that the new name lacks. */
  areShownIn(text: string): boolean {
    const lower = text.toLowerCase();
    return [...this.moved].some((urls) => {
      const [gone = '', kept = ''] = urls.map((url) => lastPart(url).toLowerCase());
      for (let at = 0; at + PIECE <= gone.length; at++) {
        const piece = gone.slice(at, at + PIECE);
        if (!kept.includes(piece) && lower.includes(piece)) return true;
      }
      return lower.includes(gone);
    });
  }
}

/** The short URL that an address in the file at `from` leads to. Nothing if that is on another origin. */
export function resolve(address: string, from: string): string | undefined {
  const base = from.startsWith('/') ? SITE + from : from;
  if (!URL.canParse(address, base)) return undefined;
  const { origin, pathname, search } = new URL(address, base);
  return origin === SITE ? pathname + search : undefined;
}

/** The file's name with its query. */
export function lastPart(address: string): string {
  return address.slice(address.lastIndexOf('/', (address + '?').indexOf('?')) + 1);
}

/** Whether two addresses are of the same folder and file type, so that the addresses inside the files lead to the same places. */
function isSibling(before: string, after: string): boolean {
  const folderOf = (address: string): string => address.slice(0, address.length - lastPart(address).length);
  const typeOf = (address: string): string | undefined => /\.(\w+)(\?|$)/.exec(lastPart(address))?.[1];
  return (
    [before, after].every((address) => PLAIN_ADDRESS.test(address) && typeOf(address) !== undefined) &&
    folderOf(before) === folderOf(after) &&
    typeOf(before) === typeOf(after)
  );
}
