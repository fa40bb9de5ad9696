import { connect, type Socket } from 'node:net';
import type { Page } from 'playwright';
import type { Attempt, AttemptOptions } from '../capture/attempt/capture-route.js';
import { RouteproofError } from '../messages/errors.js';
import { adoptSecrets, redact } from '../messages/secrets.js';
import type { Route } from '../model/route.js';
import { CHANNEL_VARIABLE, openChannel, type Remote } from '../owner/channel.js';
import type { Service, TestName, WorkerService } from '../owner/service.js';
import type { MatchCall, RenderRouteOptions, VisitOptions } from '../owner/spec-calls.js';
import type { TestVerdict } from '../pipeline/verdict/test-verdict.js';
import type { SpecPages } from './spec-pages.js';
import { subjectOf } from './subjects.js';
import { currentTest, possibleTests, tests } from './tests.js';

/** A test worker's side of the channel. The site, the browsers and the verdicts are the main process's. */
export class Client {
  #socket?: Socket;
  #service?: Remote<Service>;
  #pages?: Promise<SpecPages>;
  #calls = 0;
  readonly #takers = new Map<number, (options: AttemptOptions) => Promise<Attempt>>();
  readonly #onTestEnd = async (): Promise<void> => (await this.#pages)?.closeFinished();

  constructor() {
    tests().listeners.add(this.#onTestEnd);
  }

  routes(): Promise<Route[]> {
    return this.#ask((service) => service.routes());
  }

  selectRouteTests(names: TestName[]): Promise<void> {
    return this.#ask((service) => service.selectRouteTests(names));
  }

  routeTest(name: TestName): Promise<TestVerdict> {
    return this.#ask((service) => service.routeTest(name));
  }

  noteSelected(tests: number): Promise<void> {
    return this.#ask((service) => service.noteSelected(tests));
  }

  specEnded(file: string, hasPassed: boolean): Promise<void> {
    return this.#ask((service) => service.specEnded(file, hasPassed));
  }

  visit(target: string | Route, options: VisitOptions = {}): Promise<Page> {
    const subject = subjectOf(target, 'visit');
    if (!('route' in subject)) throw new RouteproofError('visit needs a path or a route.');
    return this.#ask(async (service) => {
      const visit = await service.planVisit(subject.route, options);
      const live = await (await this.#specPages(service)).open(visit);
      await live.open(visit.plan, visit.expectedUrl, visit.status).catch(async (error: unknown) => {
        await live.tab.close();
        throw error;
      });
      return live.page;
    });
  }

  matchBaseline(received: unknown, call: MatchCall): Promise<TestVerdict[]> {
    const subject = subjectOf(received, 'toMatchBaseline');
    const test = currentTest();
    const isUnnamed = call.name === undefined && !('route' in subject);
    if (isUnnamed) claimTestName();
    const request = { ...call, file: test?.file ?? tests().file, testName: test?.name ?? '' };
    return this.#ask(async (service) => {
      if ('route' in subject) return service.matchRoute(subject.route, request);
      if ('png' in subject) return service.matchImage(subject.png, request);
      const { page, locator } = subject;
      const pages = await this.#specPages(service);
      const live = pages.liveOf(page, await service.settings());
      return live.withCamera(locator, call.options.allowErrors, async (take) => {
        const handle = Math.max(0, ...this.#takers.keys()) + 1;
        this.#takers.set(handle, take);
        try {
          return await service.matchPage(
            { handle, url: page.url(), screen: await pages.screenOf(page) },
            request,
          );
        } finally {
          this.#takers.delete(handle);
        }
      });
    });
  }

  renderRoute(
    received: unknown,
    given: string | undefined,
    options: RenderRouteOptions,
  ): Promise<{ path: string; problems: string[] }> {
    const subject = subjectOf(received, 'toRenderRoute');
    if ('png' in subject || ('page' in subject && subject.locator))
      throw new RouteproofError('toRenderRoute needs a path, a route or a Page.');
    return this.#ask(async (service) => {
      if ('route' in subject) {
        const route = given === undefined ? subject.route : { path: given };
        return { path: route.path, problems: await service.renderRoute(route, options) };
      }
      const path = given ?? subject.page.url();
      const { plan, expectedUrl, ...expected } = await service.planRender({ path }, options);
      const live = (await this.#specPages(service)).liveOf(subject.page, await service.settings());
      const problems = await live
        .check(given === undefined ? undefined : plan, expectedUrl, { ...options, ...expected })
        .catch((error: unknown) => {
          if (error instanceof RouteproofError) return [error.message];
          throw error;
        });
      return { path, problems: problems.map(redact) };
    });
  }

  async close(): Promise<void> {
    tests().listeners.delete(this.#onTestEnd);
    await this.#disconnect();
  }

  async #disconnect(): Promise<void> {
    const [pages, socket] = [this.#pages, this.#socket];
    this.#pages = this.#socket = this.#service = undefined;
    await (await pages)?.close();
    socket?.destroy();
  }

  async #specPages(service: Remote<Service>): Promise<SpecPages> {
    // Playwright runs on this process's timers, and would wait for ever.
    if ('clock' in setImmediate) {
      throw new RouteproofError('A Page cannot be used while timers are faked.', {
        remedy: 'Call vi.useRealTimers() first; "pin" sets the page\'s own clock.',
      });
    }
    // Text from these pages is cut in this process.
    adoptSecrets(await service.secrets());
    return (this.#pages ??= import('./spec-pages.js').then(
      ({ SpecPages }) => new SpecPages((request) => this.#ask((service) => service.answer(request))),
    ));
  }

  async #ask<T>(work: (service: Remote<Service>) => Promise<T>): Promise<T> {
    this.#calls++;
    try {
      const address = process.env[CHANNEL_VARIABLE] ?? (await this.#startStandalone());
      const local: WorkerService = { attempt: (handle, options) => this.#takers.get(handle)?.(options) };
      return await work((this.#service ??= openChannel<Service>((this.#socket = connect(address)), local)));
    } finally {
      this.#calls--;
    }
  }

  /** With no runner to own the run, this process does, for as long as it is in use. */
  async #startStandalone(): Promise<string> {
    const { standaloneOwner } = await import('../owner/standalone.js');
    return standaloneOwner({
      isBusy: async () => Boolean((await this.#pages)?.hasOwnPages) || this.#calls > 0,
      disconnect: () => this.#disconnect(),
    });
  }
}

/** An unnamed screenshot is named after its test, so a test can have one. */
function claimTestName(): void {
  const test = currentTest();
  if (test && !test.hasUnnamedScreenshot) return void (test.hasUnnamedScreenshot = true);
  const cause = test
    ? 'This test already has an unnamed screenshot'
    : possibleTests().length > 1
      ? 'This test runs beside others'
      : 'There is no test to name this screenshot after';
  throw new RouteproofError(`${cause}.`, { remedy: "Give it a name: toMatchBaseline('cart-open')." });
}
