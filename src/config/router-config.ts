// A pattern's config holds a route's options and a router's own keys, and they may have the same names.
import { devices } from '../model/devices.js';
import type { RouterConfig } from '../model/route.js';

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isViewport = (value: unknown): boolean =>
  typeof value === 'number' ||
  (typeof value === 'string' && devices().has(value)) ||
  (isObject(value) && ('width' in value || 'device' in value));
const isSteps = (value: unknown): boolean =>
  typeof value === 'boolean' || (Array.isArray(value) && value.some(isObject));

/** Whether a value has the form of the option. It may still be a wrong one. */
const FORMS = {
  label: (value: unknown) => typeof value === 'string',
  threshold: (value: unknown) => typeof value === 'number',
  status: (value: unknown) => typeof value === 'number' && value >= 100,
  allowErrors: (value: unknown) => typeof value === 'boolean',
  viewport: (value: unknown) => typeof value === 'string' || [value].flat().some(isViewport),
  states: (value: unknown) => value === 'auto' || (isObject(value) && Object.values(value).some(isSteps)),
  ignore: (value: unknown) =>
    Array.isArray(value) && value.some((mask) => isObject(mask) && ('selector' in mask || 'rect' in mask)),
};

/** Routers that take no options but their parameters. */
const BUILT_IN: unknown[] = ['default', 'ignored', 'json', 'contentFolder'];

function isOption(key: string, value: unknown): boolean {
  return Object.hasOwn(FORMS, key) && FORMS[key as keyof typeof FORMS](value);
}

/** The options that a pattern gives to its routes. */
export function routeOptionsIn(config: RouterConfig): Pick<RouterConfig, keyof typeof FORMS> {
  return Object.fromEntries(Object.entries(config).filter(([key, value]) => isOption(key, value)));
}

/** What is left to check of a pattern's config, without the keys that are its router's. */
export function withoutRoutersKeys(pattern: string, config: unknown): unknown {
  if (!isObject(config) || Array.isArray(config)) return config;
  const { type = 'default' } = config as RouterConfig;
  const parameters = [...pattern.matchAll(/:(\w+)/g)].map(([, name]) => name);
  const mayBeRouters = (key: string): boolean => !BUILT_IN.includes(type) || parameters.includes(key);
  return Object.fromEntries(
    Object.entries(config).filter(
      ([key, value]) => key === 'type' || isOption(key, value) || !mayBeRouters(key),
    ),
  );
}
