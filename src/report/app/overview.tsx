import type { JSX } from 'preact';
import { count, listSome, seconds } from '../../messages/wording.js';
import type { ChangeGroup } from '../../model/results.js';
import { headline, visibilityLine } from '../headline.js';
import { isFailure, type Results } from '../results.js';
import { groupWarnings } from '../warnings.js';
import { CropPair } from './crop.js';
import { Description } from './description.js';
import { TrendChart } from './trend-chart.js';

/** The rest are with their screenshots. */
const MAX_WARNINGS = 200;

const KEYS = {
  'j k': 'next and previous screenshot',
  'n p': 'next and previous region',
  '1–5': 'views',
  a: 'approve',
  '/': 'search',
  o: 'this overview',
  t: 'light or dark',
};

interface Props {
  results: Results;
  choose(group: ChangeGroup): void;
}

export function Overview({ results, choose }: Props): JSX.Element {
  const { diffs, errors, skipped, trends, timing, startedAt, obsolete = [] } = results;
  const warnings = groupWarnings(results);
  const failures = diffs.filter(isFailure).length + errors.length;
  return (
    <article class="overview">
      <h1 class={failures > 0 ? 'bad' : 'good'}>
        {failures > 0 ? `${count(failures, 'failure')} to review` : 'Nothing failed'}
      </h1>
      <p class="soft">
        {headline(results)} · {seconds(timing.total)} · {new Date(startedAt).toLocaleString()}
      </p>
      <p class="soft">{visibilityLine(results)}</p>
      {results.groups.map(
        (group, index) =>
          group.crop && (
            <section key={index} class="cropped">
              <button onClick={() => choose(group)}>
                <Description text={group.description} />{' '}
                <span class="soft">on {listSome(group.routes, 3)}</span>
              </button>
              <CropPair crop={group.crop} />
            </section>
          ),
      )}
      {trends.map((trend, index) => (
        <TrendChart key={index} trend={trend} />
      ))}
      {warnings.length > 0 && <h2>{count(warnings.length, 'warning')}</h2>}
      {warnings.slice(0, MAX_WARNINGS).map(({ warning, routes }) => (
        <p key={warning} class="note warn">
          <b>{listSome(routes, 3)}</b> {warning}
        </p>
      ))}
      {skipped.length > 0 && <h2>Skipped</h2>}
      {skipped.map(({ path, title, reason }, index) => (
        <p key={index} class="note warn">
          <b>
            {path} at {title}
          </b>{' '}
          {reason}
        </p>
      ))}
      {obsolete.length > 0 && <h2>Obsolete baselines, which npx routeproof prune removes</h2>}
      {obsolete.map(({ file }) => (
        <div key={file}>
          <code>{file}</code>
        </div>
      ))}
      <h2>Keys</h2>
      <dl>
        {Object.entries(KEYS).map(([key, meaning]) => [
          <dt key={key}>
            <kbd>{key}</kbd>
          </dt>,
          <dd key={meaning}>{meaning}</dd>,
        ])}
      </dl>
    </article>
  );
}
