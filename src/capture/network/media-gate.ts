/** Keeps a page's fonts and images waiting while it is shut. */
export class MediaGate {
  #opened: Promise<void> = Promise.resolve();
  #open = (): void => undefined;

  shut(): void {
    this.#open();
    this.#opened = new Promise((resolve) => (this.#open = resolve));
  }

  open(): void {
    this.#open();
  }

  pass(): Promise<void> {
    return this.#opened;
  }
}
