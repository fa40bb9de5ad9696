import { useLayoutEffect } from 'preact/hooks';

/** Binds single keys for as long as a component is shown. They rest while someone types. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping =
        event.target instanceof HTMLInputElement &&
        event.target.type === 'search' &&
        !/^(Escape|Arrow(Up|Down))$/.test(event.key);
      const action =
        isTyping || event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
      if (!action) return;
      event.preventDefault();
      action();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}
