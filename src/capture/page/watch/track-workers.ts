import { listen, onConstruct, wrap } from '../dom/natives.js';
import { describeUrl } from '../dom/tree.js';
import { track, traits } from './pending.js';
import { until } from './track-async.js';

/** A worker may never say anything. Node can see whether a dedicated one is at work, so its silence is not waited out for long. */
const SILENCE_LIMIT = 1500;
/** Nobody can look into a shared worker or a service worker. */
const UNWATCHED_LIMIT = 5000;
const ANSWERS = ['message', 'error'];

const shared: string[] = [];
const sharedPorts = new WeakMap<MessagePort, string>();
const unanswered = new Map<object, string>();

/** The page never hears the end of the requests for these scripts. */
export function sharedWorkers(): string[] {
  return shared;
}

export function unansweredWorkers(): string[] {
  return [...unanswered.values()].map((name) => `${name}, which has not answered`);
}

export function trackWorkers(): void {
  const names = new WeakMap<Worker, string>();
  const expectAnswer = (target: EventTarget, name: string, limit: number): void => {
    traits.hasCompany = true;
    unanswered.set(target, name);
    listen(target, ANSWERS, () => unanswered.delete(target));
    until(target, name, ANSWERS, limit);
  };
  onConstruct<Worker>('Worker', (worker, [url]) => {
    names.set(worker, nameOf('worker', url));
    expectAnswer(worker, nameOf('worker', url), SILENCE_LIMIT);
  });
  wrap(Worker.prototype, 'postMessage', (original, worker) => {
    expectAnswer(worker, names.get(worker) ?? 'a worker', SILENCE_LIMIT);
    return original();
  });
  wrap(Worker.prototype, 'terminate', (original, worker) => (unanswered.delete(worker), original()));

  onConstruct<SharedWorker>('SharedWorker', ({ port }, [url]) => {
    shared.push(new URL(String(url), document.baseURI).href);
    sharedPorts.set(port, nameOf('shared worker', url));
    // By then the page has had its chance to listen.
    queueMicrotask(() => port.onmessage && expectAnswer(port, nameOf('shared worker', url), UNWATCHED_LIMIT));
  });
  for (const method of ['start', 'postMessage'] as const) {
    wrap(MessagePort.prototype, method, (original, port) => {
      const name = sharedPorts.get(port);
      if (name) expectAnswer(port, name, UNWATCHED_LIMIT);
      return original();
    });
  }

  wrap(window.ServiceWorkerContainer?.prototype, 'register', (original) => {
    const end = track({ what: 'a service worker', limit: UNWATCHED_LIMIT });
    const registering = original() as Promise<ServiceWorkerRegistration | undefined>;
    const activated = (registration?: ServiceWorkerRegistration): void => {
      // Where service workers are blocked, there is none.
      if (registration) traits.unrepeatable = traits.hasCompany = true;
      const worker = registration?.installing ?? registration?.waiting ?? registration?.active;
      const check = (): void => void (/^(activated|redundant)$/.test(worker?.state ?? 'redundant') && end());
      if (worker) listen(worker, ['statechange'], check);
      check();
    };
    registering.then(activated, end);
    return registering;
  });
}

function nameOf(kind: string, url: unknown): string {
  return /^(blob|data):/.test(String(url)) ? `a ${kind}` : `the ${kind} ${describeUrl(String(url))}`;
}
