export type BrowserName = 'chromium' | 'firefox' | 'webkit';

export interface Viewport {
  width: number;
  /** 720 by default. Pictures are always of the whole page. */
  height?: number;
  colorScheme?: 'light' | 'dark';
  deviceScaleFactor?: number;
}

export type FullViewport = Required<Viewport>;

/** One viewport or several, each of which may be a bare width. */
export type ViewportChoice = number | Viewport | (number | Viewport)[];

/** Where and how a page is shown. */
export interface Screen {
  browser: BrowserName;
  viewport: FullViewport;
}

const DEFAULTS = { height: 720, colorScheme: 'light', deviceScaleFactor: 1 } as const;

export function fullViewport(viewport: number | Viewport): FullViewport {
  const given = typeof viewport === 'number' ? { width: viewport } : viewport;
  return {
    width: given.width,
    height: given.height ?? DEFAULTS.height,
    colorScheme: given.colorScheme ?? DEFAULTS.colorScheme,
    deviceScaleFactor: given.deviceScaleFactor ?? DEFAULTS.deviceScaleFactor,
  };
}

/** What sets a viewport apart from the plain one of its width, such as `['h812', '2x', 'dark']`. */
export function traitsOf({ height, deviceScaleFactor, colorScheme }: FullViewport): string[] {
  return [
    ...(height === DEFAULTS.height ? [] : [`h${height}`]),
    ...(deviceScaleFactor === DEFAULTS.deviceScaleFactor ? [] : [`${deviceScaleFactor}x`]),
    ...(colorScheme === DEFAULTS.colorScheme ? [] : [colorScheme]),
  ];
}

/** Part of a baseline's file name, so it must stay as it is. */
export function viewportKey(viewport: FullViewport): string {
  return [viewport.width, ...traitsOf(viewport)].join('-');
}

/** The distinct viewports of a route. A bare width means the config's viewports of that width, if it has any. */
export function viewportsOf(
  wanted: ViewportChoice | undefined,
  configured: (number | Viewport)[],
): FullViewport[] {
  const known = configured.map(fullViewport);
  const all = [wanted ?? known].flat().flatMap((viewport) => {
    const sameWidth = known.filter(({ width }) => width === viewport);
    return sameWidth.length > 0 ? sameWidth : [fullViewport(viewport)];
  });
  return [...new Map(all.map((viewport) => [viewportKey(viewport), viewport])).values()];
}
