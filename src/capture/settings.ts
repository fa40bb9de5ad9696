import type { Pins } from '../config/keys.js';
import type { Addresses } from '../model/addresses.js';
import { isLoopback } from '../model/route-path.js';
import type { SignedInState } from '../site/storage-state.js';

/** What a page needs to know of the config. It is plain data, since test workers get it too. */
export interface CaptureSettings {
  /** The site's origin, which alone gets `headers`. */
  origin?: string;
  /** Set when the site is compared with a base. */
  addresses?: Addresses;
  headers?: Record<string, string>;
  storageState?: SignedInState;
  /** Set when third parties are blocked: the hosts that are not, besides loopback. */
  allowedHosts?: string[];
  refusingProxy?: string;
  serviceWorkers?: 'allow' | 'block';
  ignoreHTTPSErrors?: boolean;
  pin: Pins;
  timeout: number;
  /** Passes may be reused, so pages note what they use. */
  watchesCoverage?: boolean;
  /** The browser was started by us, with our flags. A Chromium tab's own settings say so only once the flags were seen to work. */
  isTuned: boolean;
}

export function isBlocked({ allowedHosts }: CaptureSettings, url: string): boolean {
  if (!allowedHosts || !/^(http|ws)s?:/.test(url)) return false;
  const { hostname } = new URL(url);
  return !isLoopback(hostname) && !allowedHosts.includes(hostname);
}
