/** The default for a user's tests. One that loads a page at three viewports, and again to confirm a baseline, outlasts the runners' 5 s. */
export const SPEC_TIMEOUT = 120_000;
