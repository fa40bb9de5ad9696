import { MixedSidesError } from '../../base/journal-file.js';
import type { Fence } from '../../capture/capture.js';
import { localPortOf } from '../../capture/network/divert.js';
import type { ServedBase } from './base-server.js';

/** For the capture stage of a base. `siteUrl` is the address of the site under test. */
export function fenceOf({ label, separation, current }: ServedBase, siteUrl: string): Fence {
  const [site, base] = [new URL(siteUrl), new URL(current.config.baseUrl ?? siteUrl)];
  const sitePort = localPortOf(siteUrl);
  const isOfSite = (url: string): boolean => {
    const { host } = new URL(url, base);
    if (host === base.host) return false;
    return (
      host === site.host ||
      (sitePort !== undefined && localPortOf(url) === sitePort) ||
      separation.isOfSite(url)
    );
  };
  return {
    isOfSite,
    movedPorts() {
      const sockets = separation.copies();
      // The site's own address is not diverted: to the base's page it is another origin, with other rights.
      return { sockets, requests: new Map([...sockets].filter(([port]) => port !== sitePort)) };
    },
    async require(urls) {
      await separation.require();
      const mixed = urls.find(isOfSite);
      if (mixed)
        throw new MixedSidesError(
          `The base ${label} loads ${mixed.replace(/[?#].*/, '')} from the site itself, so a change in that would not show.`,
          {
            remedy:
              'Have the site use relative addresses. A server that both sides may share must be started outside webServer.',
          },
        );
    },
  };
}
