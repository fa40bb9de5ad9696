import { onOtherPort } from '../../base/other-port.js';
import type { Side } from '../../base/plan-base.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { CurrentRun } from '../../extension/current-run.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { NoAnswerError, Site } from '../../site/site.js';

/** A base that is being served. */
export interface ServedBase extends Omit<Side, 'config'> {
  site: Site;
  current: CurrentRun;
}

/** The base's server. It outlives the runs of a watch session, as long as the base is the same. */
export class BaseServer {
  #running?: { key: string; site: Site; place: Pick<ResolvedConfig, 'serve' | 'webServer' | 'baseUrl'> };

  get baseUrl(): string | undefined {
    return this.#running?.place.baseUrl;
  }

  async open({ config: planned, ...side }: Side): Promise<ServedBase> {
    const key = JSON.stringify([planned.serve, planned.webServer, planned.serve ? '' : planned.baseUrl]);
    try {
      if (this.#running?.key !== key) {
        await this.close();
        const site = new Site();
        const { serve, webServer, baseUrl } = await site.locate(await onOtherPort(planned));
        this.#running = { key, site, place: { serve, webServer, baseUrl } };
      }
      const { site, place } = this.#running;
      const config = { ...planned, ...place, outDir: undefined };
      await site.ready(config);
      return { ...side, site, current: { config, routes: [] } };
    } catch (error) {
      await this.close();
      const cause =
        error instanceof NoAnswerError ? `${error.problem} Start it, or correct its URL.` : messageOf(error);
      const hint = planned.webServer
        ? 'It needs another port than the site. A server that is not Node must have its port in webServer.command, or read PORT. '
        : '';
      throw new RouteproofError(`Cannot compare with the base ${side.label}. ${hint}${cause}`);
    }
  }

  async close(): Promise<void> {
    const site = this.#running?.site;
    this.#running = undefined;
    await site?.close();
  }
}
