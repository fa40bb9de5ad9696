// Knows a change by how the files that its page loads were edited. That is the same on every machine.
import { digestOf, type Dependency } from '../../capture/network/recording.js';
import { hashEdits, isText, type EditHashes } from '../../compare/text-edits.js';
import { sha256 } from '../../system/hash.js';
import type { PageChange, SideOfChange } from './page-change.js';

/** The edits of one run, by the digests of both versions. Many pages share a stylesheet. */
export type EditMemory = Map<string, Promise<EditHashes | undefined>>;

export interface ResponseHashes {
  /** Of all that both pages loaded. */
  all: string;
  /** Of the differences alone. */
  edits: EditHashes;
}

/** Gives nothing if either page loaded something that was not recorded. */
export async function hashResponses(
  { before, after }: PageChange,
  memory: EditMemory,
): Promise<ResponseHashes | undefined> {
  const oldResponses = responsesOf(before);
  const newResponses = responsesOf(after);
  if (!oldResponses || !newResponses || before.load.postProcess || after.load.postProcess) return undefined;
  const [oldPlan, newPlan] = [planOf(before), planOf(after)];
  const all: unknown[] = [oldPlan, newPlan];
  const differences: [request: string, hashes: string[]][] = [
    ['', hashEdits(oldPlan, newPlan) ?? wholly(all)],
  ];

  for (const request of [...new Set([...oldResponses.keys(), ...newResponses.keys()])].sort()) {
    const [was = [], is = []] = [oldResponses.get(request), newResponses.get(request)];
    const digests = [was, is].map((responses) =>
      responses
        .map(({ digest }) => digest)
        .sort()
        .join(),
    );
    all.push([request, digests]);
    if (digests[0] === digests[1]) continue;
    const key = digests.join(' ');
    if (was.length === 1 && is.length === 1 && !memory.has(key))
      memory.set(key, hashEdit([before, was[0] as Dependency], [after, is[0] as Dependency]));
    const hashes = (await memory.get(key)) ?? wholly(digests);
    if (hashes.join() !== NO_EDIT.join()) differences.push([request, hashes]);
  }
  const hashOfSide = (side: 0 | 1): string =>
    sha256(JSON.stringify(differences.map(([request, hashes]) => [request, hashes[side]])));
  return { all: sha256(JSON.stringify(all)), edits: [hashOfSide(0), hashOfSide(1)] };
}

/** A file that holds its side's address has another digest on each side, and has not been edited. */
const NO_EDIT = hashEdits('', '') ?? [];

function wholly(versions: unknown): EditHashes {
  const hash = sha256(JSON.stringify(versions));
  return [hash, hash];
}

/** By request, with each different answer once. */
function responsesOf({ first }: SideOfChange): Map<string, Dependency[]> | undefined {
  if (!first?.dependencies) return undefined;
  const responses = new Map<string, Dependency[]>();
  for (const dependency of first.dependencies) {
    const request = `${dependency.method} ${dependency.url}`;
    const others = (responses.get(request) ?? []).filter(({ digest }) => digest !== dependency.digest);
    responses.set(request, [...others, dependency]);
  }
  return responses;
}

/** What a page is given apart from its responses, such as a content file. */
function planOf({ load: { content, html, globals } }: SideOfChange): string {
  return JSON.stringify([content, html, globals]);
}

type Loaded = [side: SideOfChange, response: Dependency];

async function hashEdit(before: Loaded, after: Loaded): Promise<EditHashes | undefined> {
  const [oldText, newText] = await Promise.all([textOf(before), textOf(after)]);
  return oldText === undefined || newText === undefined ? undefined : hashEdits(oldText, newText);
}

/** The response's body, and a hash of its headers after that. Nothing unless it is the text that the page got. */
async function textOf([{ freshness, origin }, response]: Loaded): Promise<string | undefined> {
  const reply = await freshness.askAgain(response);
  if (reply?.digest !== response.digest || !isText(reply.body)) return undefined;
  const body = origin ? String(reply.body).replaceAll(origin, '') : String(reply.body);
  return `${body}\n${digestOf(reply.status, reply.headers, '', origin)}`;
}
