import { parseArgs } from 'node:util';

/** The flags of the command line, one for each default, and the other words as `parts`. */
export function readOptions(defaults) {
  const { values, positionals } = parseArgs({
    options: Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: 'string' }])),
    allowPositionals: true,
  });
  const options = { ...defaults, ...values, parts: positionals };
  for (const [name, value] of Object.entries(values)) {
    if (typeof defaults[name] !== 'number') continue;
    if (!/^[1-9]\d*$/.test(value)) throw new Error(`--${name} takes a whole number from 1, not "${value}".`);
    options[name] = Number(value);
  }
  return options;
}
