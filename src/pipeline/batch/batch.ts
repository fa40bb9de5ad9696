import { Freshness } from '../../reuse/freshness.js';
import type { Run } from '../run/run.js';
import { RetrySample } from './retry-sample.js';

/** What the checks that start together share. They also share tabs, which are kept by this object. */
export interface Batch {
  /** Asks the site whether it still answers as it did. Each request is made once in a batch. */
  freshness: Freshness;
  sample: RetrySample;
}

export function startBatch({ capture, session, cache }: Run): Batch {
  return {
    freshness: new Freshness(capture, (request) => session.site.answer(request), cache.sources),
    sample: new RetrySample(),
  };
}
