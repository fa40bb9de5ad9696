// Draws an edit of a subject that can be seen. An edit is `{kind, what, changes}`, with the new bytes of each file.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { lookup } from 'mrmime';
import { inverted } from '../support/inverted.mjs';
import { pickWeighted, randomFor } from '../support/random.mjs';
import { openDraws } from './draws.mjs';
import { VOCABULARY } from './vocabulary.mjs';

/** So many edits of a kind get a load of their own, before another kind is drawn. */
const LOADS_A_KIND = 5;
const KINDS_AN_EDIT = 6;
const DRAWS_AN_ELEMENT = 8;
const LARGEST_SWAP = 500_000;

/** Matches what holds no tags, to skip it, or the start of a tag. */
const TAGS = /<!--[^]*?-->|<(script|style|title|textarea)\b[^]*?<\/\1>|(<[a-z][\w-]*)(?=[\s/>])/g;
const TOKENS = /#[\da-f]{3,8}\b|\d+|[a-z]+/gi;

const pick = (list, random) => list[Math.floor(random() * list.length)];
const splice = (text, at, remove, insert) => text.slice(0, at) + insert + text.slice(at + remove);
const textOf = ({ files }, file) => String(files.get(file));
const changeOf = (file, content) => new Map([[file, Buffer.from(content)]]);
const filesLike = ({ files }, pattern) => [...files.keys()].filter((file) => pattern.test(file));
const quoted = (value) => `"${value.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;

/** Changes one word, number or colour between two offsets of a file: by one character, or to another one of that file. */
function editToken(subject, file, { start, end }, random) {
  const text = textOf(subject, file);
  const found = pick([...text.slice(start, end).matchAll(TOKENS)], random);
  if (!found) return undefined;
  const [token, at] = [found[0], start + found.index];
  const letters = /^[#\d]/.test(token) ? '0123456789' : 'abcdefghijklmnopqrstuvwxyz';
  const first = token.startsWith('#') ? 1 : 0;
  const other =
    random() < 0.5
      ? splice(token, first + Math.floor(random() * (token.length - first)), 1, pick(letters, random))
      : pick(text.slice(Math.max(at - 2000, 0), at + 2000).match(TOKENS), random);
  const around = text.slice(Math.max(at - 30, 0), at + 30).replace(/\s+/g, ' ');
  return {
    what: `"${token}" to "${other}" at ${at} in ${file}: ${around}`,
    changes: changeOf(file, splice(text, at, token.length, other)),
  };
}

/** Tries draws on one element of the live page, which spares most loads. Gives the first that changes the screen. */
async function sketch({ page, draws, random }, draw) {
  const target = await draws.evaluate((draws, seed) => draws.aim(seed), random());
  const shoot = () => page.screenshot({ animations: 'disabled' });
  const before = await shoot();
  for (let tries = 0; tries < DRAWS_AN_ELEMENT; tries++) {
    const drawn = await draws.evaluate(draw);
    if (drawn && !before.equals(await shoot())) return { ...target, ...drawn };
  }
  return undefined;
}

/** Of two attributes with one name, the browser keeps the first. */
function withAttribute(subject, { at, tag }, name, value) {
  const attribute = `${name}=${quoted(value)}`;
  return {
    what: `<${tag} ${attribute}> at ${at} in ${subject.entry}`,
    changes: changeOf(subject.entry, splice(textOf(subject, subject.entry), at, 0, ` ${attribute} `)),
  };
}

function withRule(subject, { rule }, random) {
  const file = pick([subject.entry, ...filesLike(subject, /\.css$/)], random);
  const text = textOf(subject, file);
  const edited =
    file === subject.entry
      ? text.replace('</head>', () => `<style>${rule}</style></head>`)
      : `${text}\n${rule}`;
  return { what: `${rule} in ${file}`, changes: changeOf(file, edited) };
}

const filesOfSites = new Map();

/** The other files of the subject's site that have this file's extension. */
function filesToSwap({ folder }, file) {
  if (!filesOfSites.has(folder)) filesOfSites.set(folder, fs.readdirSync(folder, { recursive: true }).sort());
  return filesOfSites.get(folder).filter((other) => {
    if (other === file || path.extname(other) !== path.extname(file)) return false;
    const stats = fs.statSync(path.join(folder, other));
    return stats.isFile() && stats.size < LARGEST_SWAP;
  });
}

/** Each has its weight, and gives an edit that may or may not be seen, or nothing. */
const KINDS = {
  property: {
    weight: 6,
    async draw(tools) {
      const drawn = await sketch(tools, (draws) => draws.rule(false));
      if (!drawn) return undefined;
      return tools.random() < 0.15
        ? withAttribute(tools.subject, drawn, 'style', drawn.declarations)
        : withRule(tools.subject, drawn, tools.random);
    },
  },
  'pseudo-element': {
    weight: 2,
    async draw(tools) {
      const drawn = await sketch(tools, (draws) => draws.rule(true));
      return drawn && withRule(tools.subject, drawn, tools.random);
    },
  },
  attribute: {
    weight: 2,
    async draw(tools) {
      const drawn = await sketch(tools, (draws) => draws.attribute());
      return drawn && withAttribute(tools.subject, drawn, drawn.name, drawn.value);
    },
  },
  text: {
    weight: 2,
    async draw({ subject, draws, random }) {
      for (let tries = 0; tries < DRAWS_AN_ELEMENT; tries++) {
        const { at, texts } = await draws.evaluate((draws, seed) => draws.aim(seed), random());
        const text = pick(texts, random);
        const start = text ? textOf(subject, subject.entry).indexOf(text, at) : -1;
        if (start >= 0) return editToken(subject, subject.entry, { start, end: start + text.length }, random);
      }
      return undefined;
    },
  },
  'file content': {
    weight: 3,
    async draw({ subject, random }) {
      // Few edits of a script can be seen.
      const weightOf = (file) => (file.endsWith('.js') ? 1 : 6);
      const file = pickWeighted(filesLike(subject, /\.(css|js|json|svg|png|jpe?g)$/), weightOf, random);
      if (!file) return undefined;
      const bytes = subject.files.get(file);
      if (/\.(png|jpe?g)$/.test(file))
        return { what: `${file} inverted`, changes: changeOf(file, await inverted(bytes, lookup(file))) };
      const range = pick(subject.usedRanges.get(file) ?? [], random) ?? { start: 0, end: bytes.length };
      return editToken(subject, file, range, random);
    },
  },
  'file swap': {
    weight: 1,
    draw({ subject, random }) {
      const file = pick(filesLike(subject, /\.(?!html$)\w+$/), random);
      const other = file && pick(filesToSwap(subject, file), random);
      if (!other) return undefined;
      const changes = changeOf(file, fs.readFileSync(path.join(subject.folder, other)));
      if (subject.files.has(other)) changes.set(other, subject.files.get(file));
      return { what: `${file} swapped with ${other}`, changes };
    },
  },
};

/** Gives the edited file a new hash in its name or its query, as a bundler would. */
function renamed(subject, edit, random) {
  const [[file, bytes]] = edit.changes;
  if (file === subject.entry || edit.changes.size > 1) return edit;
  const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 8);
  const isQuery = random() < 0.5;
  const newFile = isQuery ? file : file.replace(/\.\w+$/, `.${hash}$&`);
  const address = isQuery ? `${path.basename(file)}?v=${hash}` : path.basename(newFile);
  const changes = changeOf(newFile, bytes);
  for (const referrer of filesLike(subject, /\.(html|css)$/)) {
    const text = textOf(subject, referrer);
    const edited = text.replaceAll(`/${path.basename(file)}`, `/${address}`);
    if (referrer !== file && edited !== text) changes.set(referrer, Buffer.from(edited));
  }
  return { what: `${edit.what}, now ${address}`, changes };
}

/** The edit follows from the seed, the subject and the round alone. Gives nothing if none was found that can be seen. */
export async function findEdit(witness, subject, seed, round) {
  const { page } = witness.sketch;
  const marked = textOf(subject, subject.entry).replace(TAGS, (all, _, tag, at) =>
    tag ? `${tag} data-at=${at + tag.length} ` : all,
  );
  await witness.load(page, subject, changeOf(subject.entry, marked));
  const draws = await page.evaluateHandle(openDraws, VOCABULARY);
  const random = randomFor(seed, subject.name, round);
  for (let kinds = 0; kinds < KINDS_AN_EDIT; kinds++) {
    const kind = pickWeighted(Object.keys(KINDS), (name) => KINDS[name].weight, random);
    for (let loads = 0; loads < LOADS_A_KIND; loads++) {
      const drawn = await KINDS[kind].draw({ subject, page, draws, random });
      if (!drawn) continue;
      const edit = random() < 0.3 ? renamed(subject, drawn, random) : drawn;
      // An edit may keep the page from loading, or make it too large for a screenshot.
      const place = await witness.placeOf(subject, edit.changes).catch(() => undefined);
      if (place) return { ...edit, id: `${subject.name}:${round}`, subject, kind, place };
    }
  }
  return undefined;
}
