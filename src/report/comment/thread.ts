// What a pull request on GitHub and a merge request on GitLab have in common.
import { RouteproofError } from '../../messages/errors.js';

export interface Comment {
  id: number;
  body: string;
  author: number;
}

/** A PNG to show in a comment. Its name follows from its bytes. */
export interface Upload {
  name: string;
  png: Buffer;
}

/** The CI job that comments. */
export interface Job {
  /** Later runs have higher numbers. */
  run?: number;
  url?: string;
  commit?: string;
  /** A time, in milliseconds, before which none of its tests can have run. */
  notBefore?: number;
}

export interface Thread {
  /** Such as `pull request 12`. */
  title: string;
  job: Job;
  /** The comments that the token's account may have written, the oldest first. */
  ownComments(): Promise<Comment[]>;
  create(body: string): Promise<void>;
  update(id: number, body: string): Promise<void>;
  /** Gives each image's address. `earlier` is the text of the comment so far. Missing where there is no place for images. */
  host?(uploads: Upload[], earlier: string): Promise<string[]>;
  /** What an error of these calls means to the user: a `NoComment`, or the error with its remedy. */
  explain(error: unknown): unknown;
}

/** No comment can be made, and that is no fault of the job's. */
export class NoComment extends RouteproofError {}

export function requireVariable(env: NodeJS.ProcessEnv, name: string, form: RegExp, example: string): string {
  const value = env[name] ?? '';
  if (form.test(value)) return value;
  throw new RouteproofError(`${name} needs a value such as ${example}, not "${value}".`);
}
