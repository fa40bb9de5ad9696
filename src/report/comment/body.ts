import { INSTALLED_ROUTEPROOF } from '../../messages/own-command.js';
// The comment's text. Every string of the results goes through `code`, and none starts a line, where GitLab would run it.
import { count, listSome } from '../../messages/wording.js';
import type { ChangeGroup, Crop } from '../../model/results.js';
import { describeSource } from '../cause-lines.js';
import { headline } from '../headline.js';
import { code, linkTarget } from '../markdown-text.js';
import { causeKey, groupAccepted, isFailure, subjectOf, type Results, type Verdict } from '../results.js';
import { groupWarnings } from '../warnings.js';
import type { CropUrls } from './host-crops.js';
import type { Job } from './thread.js';

/** GitHub takes 65,536 characters. The rest is for the hidden lines, and for secrets that grow as they are blanked. */
const MAX_LENGTH = 60_000;
const MAX_ITEMS = 20;
/** Each is two uploads, and GitHub limits those by the minute. */
const MAX_CROPS = 10;

export interface Setting {
  /** Tells the comments of a workspace's packages apart. */
  name?: string;
  job: Job;
  reportUrl?: string;
}

interface Section {
  title: string;
  items: string[];
}

/** The crops that a comment shows, if they can be hosted. */
export function shownCrops({ groups, diffs }: Results): Crop[] {
  return [groups, groupAccepted(diffs)]
    .flatMap((some) => some.slice(0, MAX_ITEMS))
    .flatMap(({ crop }) => crop ?? [])
    .slice(0, MAX_CROPS);
}

export function commentBody(results: Results, setting: Setting, addresses: CropUrls = new Map()): string {
  const { diffs, errors, skipped, shard, against } = results;
  const hasFailed = errors.length > 0 || diffs.some(isFailure);
  const warnings = [
    ...(diffs.length === 0 ? ['No screenshot was compared.'] : []),
    ...(skipped.length > 0 ? [`Not compared: ${count(skipped.length, 'screenshot')}.`] : []),
    ...(shard && shard.count !== 1
      ? [`This is one shard of the run. Join them with \`${INSTALLED_ROUTEPROOF} merge\`.`]
      : []),
  ];
  const mark = hasFailed ? '❌' : warnings.length > 0 ? '⚠️' : '✅';
  const head = [
    heading(mark, setting, headline(results)),
    ...warnings,
    ...(against ? [`Compared with ${code(against.label)}.`] : []),
  ];
  const tail = [
    ...(diffs.some((verdict) => verdict.candidate && isFailure(verdict)) ? [howToAccept(results)] : []),
    ...footer(setting),
  ];
  const room = MAX_LENGTH - [...head, ...tail].join('\n\n').length;
  return [...head, ...fit(sectionsOf(results, addresses), room), ...tail].join('\n\n');
}

/** For a job that has no results to tell. `reason` is a sentence. */
export function noResultsBody(reason: string, setting: Setting): string {
  return [
    heading('❌', setting, 'no results'),
    `Nothing is known of how this change looks. The job's log tells why the tests did not finish.`,
    `> ${code(reason)}`,
    ...footer({ ...setting, reportUrl: undefined }),
  ].join('\n\n');
}

function heading(mark: string, { name }: Setting, text: string): string {
  return `## ${mark} Routeproof${name ? ` for ${code(name)}` : ''}: ${text}`;
}

function footer({ job: { url, commit }, reportUrl }: Setting): string[] {
  const parts = [
    reportUrl && `**[Open the report](${linkTarget(reportUrl)})**`,
    url && `[The run and its artifacts](${linkTarget(url)})`,
    commit && `For commit ${code(commit.slice(0, 7))}`,
  ].filter(Boolean);
  return parts.length > 0 ? [parts.join(' · ')] : [];
}

function howToAccept({ against }: Results): string {
  const fromArtifact = `download the run's artifact and run \`${INSTALLED_ROUTEPROOF} approve --from <folder>\``;
  const steps = against
    ? `${against.accept ? `run ${code(against.accept)}, or ` : ''}${fromArtifact}. Then commit the text file that this writes in \`__accepted__/\``
    : `${fromArtifact}, or run the tests with \`-u\` on a machine like CI's. Then commit \`__baselines__\``;
  return `**To accept these changes,** ${steps}.`;
}

function sectionsOf(results: Results, addresses: CropUrls): Section[] {
  const { diffs, groups, errors, notices } = results;
  const hasCause = ({ changes = [] }: Verdict): boolean => changes.some(causeKey);
  const isTold = (verdict: Verdict): boolean =>
    verdict.status === 'regression' && hasCause(verdict) && !verdict.error;
  const cause = (group: ChangeGroup): string => causeItem(group, addresses);
  const others = (isOne: (verdict: Verdict) => unknown): string[] => diffs.filter(isOne).map(screenshotItem);
  const added = diffs.filter(
    (verdict) => verdict.status === 'new' && !verdict.approved && !isFailure(verdict),
  );
  return [
    { title: count(groups.length, 'cause'), items: groups.map(cause) },
    { title: 'Errors of the run', items: errors.map((error) => `- ${code(error)}`) },
    {
      title: groups.length > 0 ? 'Other failures' : 'Failures',
      items: others((verdict) => isFailure(verdict) && !isTold(verdict)),
    },
    {
      title: 'Accepted',
      items: [
        ...groupAccepted(diffs).map(cause),
        ...others((verdict) => verdict.approved && !hasCause(verdict)),
      ],
    },
    { title: 'New', items: [...new Set(added.map(subjectOf))].map((subject) => `- ${code(subject)}`) },
    {
      title: 'Warnings',
      items: [
        ...notices.map((notice) => `- ${code(notice)}`),
        ...groupWarnings(results).map(
          ({ warning, routes }) => `- ${code(warning)} on ${listSome(routes.map(code), 3)}`,
        ),
      ],
    },
  ].filter(({ items }) => items.length > 0);
}

function causeItem({ description, source, routes, crop }: ChangeGroup, addresses: CropUrls): string {
  const line = `- ${code(description)} on ${count(routes.length, 'route')}: ${listSome(routes.map(code), 3)}${source ? `; in ${code(describeSource(source))}` : ''}`;
  const [before, after] = [crop?.before, crop?.after].map((file) => file && addresses.get(file));
  if (!before || !after) return line;
  const images = `| ![Before](${linkTarget(before)}) | ![After](${linkTarget(after)}) |`;
  return [line, '', '  | Before | After |', '  | --- | --- |', `  ${images}`, ''].join('\n');
}

function screenshotItem(verdict: Verdict): string {
  const what = verdict.error ?? verdict.changes?.[0]?.description;
  return `- ${code(subjectOf(verdict))} at ${code(verdict.title)}${what ? `: ${code(what)}` : ''}`;
}

/** The sections in at most `room` characters. Each keeps its title, and says how many items it leaves out. */
function fit(sections: Section[], room: number): string[] {
  const FRAME = 100;
  let left = room - sections.length * FRAME;
  return sections.map(({ title, items }) => {
    const shown: string[] = [];
    for (const item of items.slice(0, MAX_ITEMS)) {
      if (item.length >= left) break;
      left -= item.length + 1;
      shown.push(item);
    }
    const rest = items.length - shown.length;
    return [`### ${title}`, '', ...shown, ...(rest > 0 ? [`- And ${rest} more in the report.`] : [])]
      .join('\n')
      .trimEnd();
  });
}
