import { RouteproofError } from '../messages/errors.js';
import { devices } from './devices.js';

export const BROWSER_NAMES = ['chromium', 'firefox', 'webkit'] as const;
export type BrowserName = (typeof BROWSER_NAMES)[number];

/** What a viewport may have beside its size and colours. */
interface Modes {
  /** One of Playwright's devices, such as `Pixel 7`. It gives the size, the user agent, `isMobile` and `hasTouch`. */
  device?: string;
  /** The page's viewport meta tag counts. */
  isMobile?: boolean;
  /** A finger in place of a mouse, so `(hover: none)` holds. */
  hasTouch?: boolean;
  /** In place of `pin.locale`. */
  locale?: string;
  reducedMotion?: 'reduce' | 'no-preference' | boolean;
  forcedColors?: 'active' | 'none' | boolean;
  media?: 'print' | 'screen';
  /** Stands in the names of its tests, and lets a route choose it. */
  name?: string;
}

export interface Viewport extends Modes {
  width: number;
  /** 720 by default. Screenshots are always of the whole page. */
  height?: number;
  colorScheme?: 'light' | 'dark';
  /** 1 by default, also for a device. */
  deviceScaleFactor?: number;
}

/** A bare width, the name of a device or of a configured viewport, or an object. */
export type GivenViewport = number | string | Viewport | (Partial<Viewport> & { device: string });

export type FullViewport = Required<Omit<Viewport, keyof Modes>> & Modes;

/** One viewport or several. */
export type ViewportChoice = GivenViewport | GivenViewport[];

/** Where and how a page is shown. */
export interface Screen {
  browser: BrowserName;
  viewport: FullViewport;
}

const DEFAULTS = { height: 720, colorScheme: 'light', deviceScaleFactor: 1 } as const;

export function fullViewport(viewport: GivenViewport): FullViewport {
  const given: Partial<Viewport> =
    typeof viewport === 'number'
      ? { width: viewport }
      : typeof viewport === 'string'
        ? { device: viewport }
        : viewport;
  const device = given.device === undefined ? undefined : devices().get(given.device);
  const width = given.width ?? device?.width;
  if (width === undefined)
    throw new RouteproofError(
      `"${given.device}" is neither one of Playwright's devices nor the name of a viewport in the config.`,
    );
  const modes: Modes = {
    device: given.device,
    isMobile: given.isMobile ?? device?.isMobile,
    hasTouch: given.hasTouch ?? device?.hasTouch,
    locale: given.locale,
    reducedMotion: given.reducedMotion === true || given.reducedMotion === 'reduce' ? 'reduce' : undefined,
    forcedColors: given.forcedColors === true || given.forcedColors === 'active' ? 'active' : undefined,
    media: given.media === 'print' ? 'print' : undefined,
    name: given.name,
  };
  return {
    width,
    height: given.height ?? device?.height ?? DEFAULTS.height,
    colorScheme: given.colorScheme ?? DEFAULTS.colorScheme,
    deviceScaleFactor: given.deviceScaleFactor ?? DEFAULTS.deviceScaleFactor,
    ...Object.fromEntries(Object.entries(modes).filter(([, value]) => value !== undefined)),
  };
}

/** What makes it more than a desktop window, such as `['Pixel 7', 'de-DE']`. */
export function modesOf(viewport: FullViewport): string[] {
  const { device, isMobile = false, hasTouch = false, locale, reducedMotion, forcedColors, media } = viewport;
  const usual = device === undefined ? undefined : devices().get(device);
  return [
    device,
    isMobile !== (usual?.isMobile ?? false) && (isMobile ? 'mobile' : 'desktop'),
    hasTouch !== (usual?.hasTouch ?? false) && (hasTouch ? 'touch' : 'mouse'),
    locale,
    reducedMotion && 'reduced-motion',
    forcedColors && 'forced-colors',
    media,
  ].flatMap((mode) => mode || []);
}

/** What else sets a viewport apart from the plain one of its width, such as `['h812', '2x', 'dark']`. */
export function traitsOf({ device, height, deviceScaleFactor, colorScheme }: FullViewport): string[] {
  const usualHeight = device === undefined ? DEFAULTS.height : devices().get(device)?.height;
  return [
    ...(height === usualHeight ? [] : [`h${height}`]),
    ...(deviceScaleFactor === DEFAULTS.deviceScaleFactor ? [] : [`${deviceScaleFactor}x`]),
    ...(colorScheme === DEFAULTS.colorScheme ? [] : [colorScheme]),
  ];
}

/** Part of a baseline's file name, so it must stay as it is. */
export function viewportKey(viewport: FullViewport): string {
  const modes = modesOf(viewport).map((mode) =>
    mode
      .toLowerCase()
      .replace('+', 'plus')
      .match(/[a-z\d]+/g)
      ?.join('-'),
  );
  return [viewport.width, ...traitsOf(viewport), ...modes].join('-');
}

/** The distinct viewports of a route. A bare width or a name means the config's viewports that have it, if there are any. */
export function viewportsOf(wanted: ViewportChoice | undefined, configured: GivenViewport[]): FullViewport[] {
  const known = configured.map(fullViewport);
  const all = [wanted ?? known].flat().flatMap((viewport) => {
    const meant = known.filter(({ width, name }) => width === viewport || name === viewport);
    return meant.length > 0 ? meant : [fullViewport(viewport)];
  });
  return [...new Map(all.map((viewport) => [viewportKey(viewport), viewport])).values()];
}
