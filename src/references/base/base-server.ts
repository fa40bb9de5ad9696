import { newJournal, requireOwnFiles } from '../../base/journal-file.js';
import { onOtherPorts } from '../../base/other-port.js';
import type { Side } from '../../base/plan-base.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { CurrentRun } from '../../extension/current-run.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { NoAnswerError, Site } from '../../site/site.js';
import { Separation } from './separation.js';

/** A base that is being served. */
export interface ServedBase extends Omit<Side, 'config'> {
  site: Site;
  current: CurrentRun;
  separation: Separation;
}

interface Running {
  key: string;
  site: Site;
  place: Pick<ResolvedConfig, 'serve' | 'webServer' | 'baseUrl'>;
  separation: Separation;
}

/** The base's server. It outlives the runs of a watch session, as long as the base is the same. */
export class BaseServer {
  #running?: Running;

  /** `siteUnderTest` tells which ports the base must keep away from. */
  constructor(readonly siteUnderTest?: Site) {}

  get baseUrl(): string | undefined {
    return this.#running?.place.baseUrl;
  }

  async open(side: Side): Promise<ServedBase> {
    const { config: planned, label } = side;
    try {
      const served = await this.#serve(side, []);
      // The base may have called a port before it listened there. In a second start, that port is moved from the outset.
      const crossed = served.separation.crossedPorts();
      if (crossed.length === 0) return served;
      await this.close();
      return await this.#serve(side, crossed);
    } catch (error) {
      const journal = this.#running?.separation.journal;
      await this.close();
      if (journal) requireOwnFiles(journal, label);
      const cause =
        error instanceof NoAnswerError ? `${error.problem} Start it, or correct its URL.` : messageOf(error);
      const hint = planned.webServer
        ? 'It needs another port than the site. A server that is not Node must have its port in webServer.command, or read PORT. '
        : '';
      throw new RouteproofError(`Cannot compare with the base ${label}. ${hint}${cause}`);
    }
  }

  async #serve(side: Side, crossed: number[]): Promise<ServedBase> {
    const { config: planned, ...rest } = side;
    const key = JSON.stringify([planned.serve, planned.webServer, planned.serve ? '' : planned.baseUrl]);
    if (this.#running?.key !== key) {
      await this.close();
      const [site, journal] = [new Site(), newJournal()];
      const taken = [...(this.siteUnderTest?.ports() ?? []), ...crossed];
      const { serve, webServer, baseUrl } = await site.locate(await onOtherPorts(planned, taken, journal));
      const separation = new Separation(side, journal, { site: this.siteUnderTest, base: site });
      this.#running = { key, site, place: { serve, webServer, baseUrl }, separation };
    }
    const { site, place, separation } = this.#running;
    const config = { ...planned, ...place, outDir: undefined };
    await site.ready(config);
    return { ...rest, site, separation, current: { config, routes: [] } };
  }

  async close(): Promise<void> {
    const site = this.#running?.site;
    this.#running = undefined;
    await site?.close();
  }
}
