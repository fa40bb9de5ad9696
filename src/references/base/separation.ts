// Whether a running base has kept away from the site's servers and files.
import { setTimeout as sleep } from 'node:timers/promises';
import { MixedSidesError, requireOwnFiles } from '../../base/journal-file.js';
import { namesPort } from '../../base/other-port.js';
import type { Side } from '../../base/plan-base.js';
import { localPortOf } from '../../capture/network/divert.js';
import type { Journal } from '../../site/preload/journal.js';
import type { Site } from '../../site/site.js';
import { isListening } from '../../site/listen.js';

/** Listing a command's ports reads all processes, so a list serves for this long. */
const LIST_LASTS_MS = 1000;
const NAME_THE_PORT =
  'Write that port in webServer.command or webServer.env, and have the servers take it from there. A server that both sides may share must be started outside webServer.';

export class Separation {
  #held?: { ports: number[]; at: number };
  /** The end of the wait for a server of the base that is not up yet. Only the first checks wait. */
  #patienceEnds?: number;
  #isForeignServerApart = false;

  constructor(
    /** The base, with the ports as the user wrote them. */
    readonly planned: Side,
    readonly journal: Journal,
    readonly servers: { site?: Site; base: Site },
  ) {}

  /** Where the base has its own copy of a server, by the port that its code names. */
  copies(): Map<number, number> {
    const { moved, listened } = this.journal.read();
    return new Map(
      [...moved].filter(([from, to]) => listened.has(to) || namesPort(this.planned.config, from)),
    );
  }

  /** Whether a URL leads to a server that the site's command has started. */
  isOfSite(url: string): boolean {
    const port = localPortOf(url);
    return port !== undefined && this.#isSitePort(port);
  }

  /** The site's ports that the base's processes have connected to, because nothing yet told that they were the site's. */
  crossedPorts(): number[] {
    const { reached, moved, listened } = this.journal.read();
    const own = new Set([...listened, ...moved.values()]);
    return [...reached].filter((port) => !own.has(port) && this.#isSitePort(port));
  }

  /** Throws if what the base has shown so far may have come from the site. */
  async require(): Promise<void> {
    const { label, config } = this.planned;
    if (!config.webServer) return;
    requireOwnFiles(this.journal, label);
    const [crossed] = this.crossedPorts();
    if (crossed) throw this.#error(`It has connected to the site's server on port ${crossed}.`);
    for (;;) {
      const problem = (await this.#missingCopy()) ?? (await this.#foreignServer());
      if (!problem) return;
      this.#patienceEnds ??= Date.now() + config.timeout / 2;
      if (Date.now() > this.#patienceEnds) throw this.#error(problem);
      await sleep(200);
    }
  }

  async #missingCopy(): Promise<string | undefined> {
    const { wanted, moved, reached, listened } = this.journal.read();
    for (const [from, to] of moved) {
      if (!wanted.has(from) || reached.has(to) || listened.has(to) || (await isListening(to))) continue;
      return `It calls port ${from}, which the site's own processes hold, and its own server for that port did not start. Only a Node server is moved to another port by itself.`;
    }
    return undefined;
  }

  /** The connections of a server that is not Node cannot be seen or moved, so it must be told every port that it may call. */
  async #foreignServer(): Promise<string | undefined> {
    const { moved, listened } = this.journal.read();
    const isNamed = (port: number): boolean => namesPort(this.planned.config, port);
    const foreign = [...moved].find(([from, to]) => isNamed(from) && !listened.has(to));
    if (!foreign || !(await isListening(foreign[1]))) return undefined;
    let unnamed = [...this.copies().keys()].filter((port) => !isNamed(port));
    // Ports that the system chose differ between the sides, and do no harm. The base then has as many as the site.
    this.#isForeignServerApart ||= this.servers.base.ports().length >= this.#heldBySite().length;
    if (!this.#isForeignServerApart)
      unnamed = [...unnamed, ...this.#heldBySite().filter((port) => !isNamed(port))];
    return unnamed.length > 0
      ? `Its server for port ${foreign[0]} is not Node, or does not get NODE_OPTIONS, so it may call the site's server on port ${unnamed[0]}.`
      : undefined;
  }

  /** A port that the base asks for is the site's too, even if Routeproof did not start the site. */
  #isSitePort(port: number): boolean {
    return this.journal.read().moved.has(port) || this.#heldBySite().includes(port);
  }

  #heldBySite(): number[] {
    if (!this.#held || Date.now() - this.#held.at > LIST_LASTS_MS)
      this.#held = { ports: this.servers.site?.ports() ?? [], at: Date.now() };
    return this.#held.ports;
  }

  #error(problem: string): Error {
    return new MixedSidesError(
      `The base ${this.planned.label} cannot be kept apart from the site. ${problem}`,
      {
        remedy: NAME_THE_PORT,
      },
    );
  }
}
