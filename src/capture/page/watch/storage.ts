// What a page leaves behind for the next one in the same tab.
import { listen, onConstruct, wrap } from '../dom/natives.js';
import { pending, traits } from './pending.js';

let savedLocal: [string, string][] | undefined;
let usedSession = false;
let isLasting = false;
let isLeaving = false;

export function watchStorage(): void {
  beforeUse('localStorage', (storage) => (savedLocal ??= Object.entries(storage as Record<string, string>)));
  beforeUse('sessionStorage', () => (usedSession = true));
  const lasting = (original: () => unknown): unknown => ((isLasting = true), original());
  wrap(IDBFactory.prototype, 'open', lasting);
  wrap(IDBFactory.prototype, 'deleteDatabase', lasting);
  wrap(window.ServiceWorkerContainer?.prototype, 'register', lasting);
  onConstruct('SharedWorker', () => (isLasting = true));
  wrap(window.CacheStorage?.prototype, 'open', lasting);
  wrap(window.StorageManager?.prototype, 'getDirectory', lasting);
  // Pages save their state on the way out, which would be after we have cleaned up.
  const farewells = ['beforeunload', 'pagehide', 'visibilitychange', 'pageswap', 'blur'];
  listen(window, farewells, (event) => isLeaving && event.stopImmediatePropagation());
  wrap(EventTarget.prototype, 'addEventListener', (original, _, [type]) =>
    type === 'unload' ? lasting(original) : original(),
  );
}

function beforeUse(name: 'localStorage' | 'sessionStorage', use: (storage: unknown) => void): void {
  const descriptor = Object.getOwnPropertyDescriptor(window, name);
  if (!descriptor?.get) return void (isLasting = true);
  Object.defineProperty(window, name, {
    ...descriptor,
    get() {
      const storage: unknown = descriptor.get?.call(window);
      use(storage);
      return storage;
    },
  });
}

export function hasLeft(): boolean {
  return isLeaving;
}

export function leave(): boolean {
  isLeaving = true;
  window.name = '';
  if (usedSession) sessionStorage.clear();
  if (savedLocal) {
    localStorage.clear();
    for (const [key, value] of savedLocal) localStorage.setItem(key, value);
  }
  return !isLasting && !traits.hasSocket && !window.onunload && pending.size === 0;
}
