import { closest } from 'fastest-levenshtein';
import * as z from 'zod';

/** An options object that refuses unknown keys, and names the nearest valid one. */
export function optionsOf<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `unknown key "${issue.keys[0]}". Did you mean "${closest(issue.keys[0] ?? '', keys)}"?`
        : undefined,
  });
}

/** The message never quotes a value, since many are secrets. */
export function checkOptions(plugin: string, schema: z.ZodType, options: unknown): void {
  const { error } = schema.safeParse(options);
  if (error) throw new Error(`Invalid options for ${plugin}:\n${z.prettifyError(error)}`);
}

export const httpUrl = z.url({ protocol: /^https?$/ });
export const share = z.number().min(0).max(1, 'expected a share from 0 to 1, such as 0.05 for 5%');
