import type { SettleStep } from './step.js';

export function fonts(): SettleStep {
  return {
    name: 'fonts',
    waitingFor() {
      // A font is asked for only when layout first needs it.
      document.documentElement?.getBoundingClientRect();
      if (document.fonts.status === 'loaded') return [];
      return [...document.fonts]
        .filter((font) => font.status === 'loading')
        .map((font) => `the font ${font.family}`);
    },
  };
}
