// The three ways in which an edit is tried. Each is a git repository with the default settings, whose working tree
// holds the subjects as the witness saw them, so that one look decides for all three.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { BenchProject } from '../support/bench-project.mjs';
import { randomFor } from '../support/random.mjs';
import { withinBody } from './subjects.mjs';
import { WIDTH } from './witness.mjs';

const GIT_SETTINGS = [
  'user.name=Bench',
  'user.email=bench@example.com',
  'commit.gpgsign=false',
  'core.autocrlf=false',
  'core.compression=0',
  'core.fsync=none',
  'gc.auto=0',
].flatMap((setting) => ['-c', setting]);

const note = (text, place) =>
  `<div style="${place};z-index:99999;padding:4px;background:#fd0;color:#000">${text}</div>`;

class Way extends BenchProject {
  constructor(subjects) {
    super();
    this.subjects = subjects;
    this.write('.gitignore', 'node_modules\n.routeproof\n__baselines__\nbases\n');
    this.git('init', '-q', '-b', 'main');
    for (const subject of subjects) this.writeFiles(subject, subject.files);
  }

  git(...args) {
    execFileSync('git', [...GIT_SETTINGS, ...args], { cwd: this.home, stdio: 'pipe' });
  }

  commit(message) {
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
  }

  writeFiles({ name }, files) {
    for (const [file, bytes] of files) this.write(`site/${name}/${file}`, bytes);
  }

  configure(more) {
    const routes = this.subjects.map(({ route }) => route);
    const config = { serve: { dir: 'site' }, thirdParty: 'block', viewports: [WIDTH], routes, ...more };
    this.write('routeproof.config.ts', `export default ${JSON.stringify(config)};`);
  }

  /** Gives a map from each of the subjects to its verdict. */
  async run(subjects, args = []) {
    const { diffs, output } = await this.routeproof({
      cache: true,
      args: ['-t', subjects.map(({ name }) => `/${name}/`).join('|'), ...args],
      env: { ROUTEPROOF_BASES: path.join(this.home, 'bases') },
    });
    return new Map(
      subjects.map((subject) => {
        const verdict = diffs.find(({ route }) => route.path === subject.route);
        if (!verdict) throw new Error(`There is no verdict for ${subject.route}.\n${output.slice(-4000)}`);
        return [subject, verdict];
      }),
    );
  }

  /** Commits the edits in place of the last ones, and runs their subjects and the unedited `controls`. */
  try(edits, controls) {
    this.git('checkout', '-q', '-B', 'edits', 'topic');
    for (const { subject, changes } of edits) this.writeFiles(subject, changes);
    this.commit('Edit the pages');
    return this.run([...edits.map(({ subject }) => subject), ...controls]);
  }
}

/** Each `prepare` leaves the branch `topic`, and gives the subjects that cannot be tried in its way. */
export const WAYS = {
  /** Recording leaves a pass of each subject in the cache, and an edit that fails does not replace it. */
  baselines: class extends Way {
    async prepare() {
      this.configure();
      this.commit('Add the pages');
      this.git('branch', 'topic');
      const verdicts = await this.run(this.subjects);
      return [...verdicts].filter(([, { status, error }]) => status !== 'new' || error);
    }
  },

  base: class extends Way {
    prepare() {
      this.configure({ against: { ref: 'main' } });
      this.commit('Add the pages');
      this.git('branch', 'topic');
      return [];
    }
  },

  /** Each page starts with two notes. The branch removes one and accepts that, main removes the other, and they merge. */
  acceptance: class extends Way {
    async prepare() {
      this.configure({ against: { ref: 'main' } });
      this.#writeNotes({ first: true, second: true });
      this.commit('Add the pages');
      this.git('checkout', '-q', '-b', 'topic');
      this.#writeNotes({ second: true });
      const verdicts = await this.run(this.subjects, ['-u']);
      this.commit('Remove the first note, and accept that');
      this.git('checkout', '-q', 'main');
      this.#writeNotes({ first: true });
      this.commit('Remove the second note');
      this.git('checkout', '-q', 'topic');
      this.git('merge', '-q', '--no-edit', 'main');
      return [...verdicts].filter(([, { approved }]) => !approved);
    }

    /** On half of the pages, the first note moves all that is below it. */
    #writeNotes({ first, second }) {
      for (const subject of this.subjects) {
        const place =
          randomFor(subject.name)() < 0.5 ? 'position:relative' : 'position:absolute;top:90px;left:0';
        const html = withinBody(
          subject.files.get(subject.entry),
          first ? note('Closed on Monday', place) : '',
          second ? note('Sale', 'position:absolute;top:300px;right:0') : '',
        );
        this.writeFiles(subject, [[subject.entry, html]]);
      }
    }
  },
};
