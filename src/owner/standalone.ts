import { setTimeout as sleep } from 'node:timers/promises';
import { modeFromEnvironment } from '../pipeline/run/update-mode.js';
import { Owner } from './owner.js';

/** The run ends when nothing has used it for this long. */
const IDLE_MS = 500;

interface User {
  isBusy(): Promise<boolean>;
  disconnect(): Promise<void>;
}

let address: Promise<string> | undefined;
let ending: Promise<void> | undefined;
let uses = 0;

/** An owner for matchers that run with no global setup, as on the standalone `expect`. It ends by itself, so that the process can. */
export function standaloneOwner(user: User): Promise<string> {
  uses++;
  return (address ??= (async () => {
    await ending;
    const owner = new Owner(process.cwd(), () => ({ mode: modeFromEnvironment(), whenHeld: 'wait' }));
    void (async (): Promise<void> => {
      for (let seen = -1; (await user.isBusy()) || seen !== uses; await sleep(IDLE_MS))
        seen = (await user.isBusy()) ? -1 : uses;
      address = undefined;
      ending = user
        .disconnect()
        .then(() => owner.endRun())
        .then(() => owner.close());
    })();
    return owner.listen();
  })());
}
