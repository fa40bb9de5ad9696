/** What a page has used of its stylesheets and scripts, in all states that it went through. */
export interface Coverage {
  /** Its elements' `tag`, `.class`, `#id` and `[attribute`, in lower case. Missing if any rule may matter. */
  names?: string[];
  /** The width of a screen on which an em is 16 px, if no other was ever in force. */
  width?: number;
  /** The longer words of its text, among which a file's name would be. */
  words: string[];
  /** The addresses of files whose every byte counts, as under `integrity`. */
  exact: string[];
  /** The addresses that the page has read, as from `script.src`. Missing if it may have read any. */
  readAddresses?: string[];
  /** It has seen a stack trace, which tells the addresses of scripts and the positions in them. */
  readsStacks: boolean;
  /** A script or a stylesheet that names no encoding is read as UTF-8. */
  defaultsToUtf8: boolean;
  /** The starts of the functions whose source it has read. */
  quoted: string[];
  /** By address: which of a script's functions never ran. */
  idle: Record<string, IdleFunctions>;
}

/** In UTF-16 units. */
export interface IdleFunctions {
  length: number;
  ends: number[];
}
