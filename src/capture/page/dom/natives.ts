// The browser's own functions, taken before the clock replaces them.
export const NativeDate = Date;
export const realNow = performance.now.bind(performance);
export const realSetTimeout = window.setTimeout.bind(window);
export const realClearTimeout = window.clearTimeout.bind(window);
// Some frameworks put their own promise in place of the global one.
const NativePromise = Promise;
const realRequestFrame = window.requestAnimationFrame.bind(window);
const NativeObserver = IntersectionObserver;
const { observe } = IntersectionObserver.prototype;
const { addEventListener } = EventTarget.prototype;
const { postMessage } = MessagePort.prototype;

const cssRules = Object.getOwnPropertyDescriptor(CSSStyleSheet.prototype, 'cssRules');

export const isTopFrame = window === window.top;
/** In a sandboxed frame no callback ever runs, ours included. */
export const runsScripts = !matchMedia('(scripting: none)').matches;

/** Listens ahead of the page, and without counting as one of its listeners. */
export function listen(target: EventTarget, types: string[], listener: (event: Event) => void): void {
  for (const type of types) addEventListener.call(target, type, listener, { capture: true, passive: true });
}

/** Reads a sheet without counting as a page that reads it. */
export function rulesOf(sheet: CSSStyleSheet): CSSRuleList {
  return cssRules?.get?.call(sheet) as CSSRuleList;
}

export function realDelay(milliseconds: number): Promise<void> {
  return new NativePromise((resolve) => realSetTimeout(resolve, milliseconds));
}

/** Resolves after the messages that are already posted, which is how frameworks schedule a render. */
export function nextTask(): Promise<void> {
  return new NativePromise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    postMessage.call(port2, 0);
  });
}

/** Resolves after the browser has laid out a frame and told the observers about it. */
export async function nextFrame(): Promise<void> {
  let observer: IntersectionObserver | undefined;
  await new NativePromise((resolve) => {
    // Intersections are reported in a task of their own, some time after the frame. A new observer
    // always gets a report, and gets it in that task.
    realRequestFrame(() => {
      const root = document.documentElement as Element | null;
      if (!root) return resolve(undefined);
      observer = new NativeObserver(resolve);
      observe.call(observer, root);
    });
    // A hidden or off-screen frame gets no animation frames.
    realSetTimeout(resolve, isTopFrame ? 1000 : 50);
  });
  observer?.disconnect();
  await realDelay(0);
}

/** Replaces a method with one that is given the original. Missing methods are left missing. */
export function wrap<Owner extends object, Key extends keyof Owner>(
  owner: Owner | undefined,
  key: Key,
  replacement: (original: () => unknown, self: Owner, args: unknown[]) => unknown,
): void {
  const method = owner?.[key];
  if (!owner || typeof method !== 'function') return;
  // A proxy keeps the name, the length and the "native code" source that libraries look for.
  owner[key] = new Proxy(method, {
    apply: (target, self: Owner, args) => replacement(() => Reflect.apply(target, self, args), self, args),
  });
}

/** Like `wrap`, for properties that are read. */
export function wrapGetters(
  owner: object,
  keys: string[],
  replacement: (original: () => unknown, self: unknown) => unknown,
): void {
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    wrap(descriptor, 'get', replacement);
    if (descriptor) Object.defineProperty(owner, key, descriptor);
  }
}

/** Calls back with every instance that the page makes of a global class. `prepare` may change the arguments. */
export function onConstruct<Instance>(
  name: string,
  made: (instance: Instance, args: unknown[]) => void,
  prepare?: (args: unknown[]) => void,
): void {
  const globals = window as unknown as Record<string, (new (...args: unknown[]) => object) | undefined>;
  const original = globals[name];
  if (!original) return;
  globals[name] = new Proxy(original, {
    construct(target, args: unknown[], newTarget) {
      prepare?.(args);
      const instance = Reflect.construct(target, args, newTarget) as object;
      made(instance as Instance, args);
      return instance;
    },
  });
}
