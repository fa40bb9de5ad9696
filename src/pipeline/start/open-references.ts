import type { Side } from '../../base/plan-base.js';
import type { Capture } from '../../capture/capture.js';
import { RouteproofError } from '../../messages/errors.js';
import { showProgress } from '../../messages/progress.js';
import type { Addresses } from '../../model/addresses.js';
import { AcceptedVersions, type SideOpener } from '../../references/acceptances/accepted-versions.js';
import { BaseServer } from '../../references/base/base-server.js';
import { BaseSite } from '../../references/base/base-site.js';
import { Base } from '../../references/base/base.js';
import { fenceOf } from '../../references/base/fence.js';
import { Baselines } from '../../references/baselines/baselines.js';
import type { ReferenceSource } from '../../references/source.js';
import type { Session } from '../run/session.js';

interface Opened {
  /** The site's capture stage. With a base, it is set up to print the same address as the base. */
  capture: Capture;
  references: ReferenceSource;
  warnings: string[];
}

/** Chooses where a run's references come from. This is the one place that asks whether there is a base. */
export async function openReferences(session: Session): Promise<Opened> {
  const { config, context, givenBase } = session;
  if (context.command === 'test' && (givenBase ?? config.against)) {
    const endProgress = showProgress(() => 'Preparing the base');
    return openBase(session).finally(endProgress);
  }
  const capture = await session.openCapture();
  return { capture, references: new Baselines(config, capture.browsers), warnings: [] };
}

async function openBase(session: Session): Promise<Opened> {
  const { config, givenBase } = session;
  const own = config.baseUrl;
  if (!own)
    throw new RouteproofError('"against" needs a site to compare.', {
      remedy: 'Set serve, baseUrl or webServer too.',
    });
  const planned = givenBase ?? (await (await import('../../base/plan-base.js')).planBase(config));
  const { site, addresses } = await openSide(session, session.baseServer, planned, own);
  try {
    const versions = planned.history && new AcceptedVersions(planned.history, versionOpener(session, own));
    const baselines = new Baselines(config, site.capture.browsers);
    const references = await Base.open(site, baselines, session.project, versions);
    const failed = site.discovery.routes.find(({ error }) => error);
    const warnings = [
      planned.notice,
      failed &&
        `Not all routes of ${site.label} were found, so a removed one may go unnoticed. ${failed.error}`,
    ].filter((warning) => warning !== undefined);
    return { capture: await session.openCapture({ addresses }), references, warnings };
  } catch (error) {
    await site.capture.close();
    throw error;
  }
}

/** Serves another version of the site, and discovers its routes. `own` is the site's address. */
async function openSide(
  session: Session,
  server: BaseServer,
  side: Side,
  own: string,
): Promise<{ site: BaseSite; addresses: Addresses }> {
  const served = await server.open(side);
  const theirs = served.current.config.baseUrl ?? own;
  // Both sides print the first address, which is the one that stays the same from run to run.
  const addresses: Addresses = served.kind === 'url' ? [theirs, own] : [own, theirs];
  const movedFrom = served.kind === 'url' ? undefined : new URL(own).origin;
  const capture = await session.openCapture(
    { addresses, movedFrom, fence: fenceOf(served, own) },
    served.current,
  );
  try {
    return { site: await BaseSite.discover(served, capture), addresses };
  } catch (error) {
    await capture.close();
    throw error;
  }
}

function versionOpener(session: Session, own: string): SideOpener {
  return async (side) => {
    const server = new BaseServer(session.site);
    session.versionServers.add(server);
    const stop = (): Promise<void> => server.close().finally(() => session.versionServers.delete(server));
    try {
      const { site } = await openSide(session, server, side, own);
      return { site, close: () => site.capture.close().finally(stop) };
    } catch (error) {
      await stop();
      throw error;
    }
  };
}
