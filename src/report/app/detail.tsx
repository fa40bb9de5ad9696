import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count, percent } from '../../messages/wording.js';
import type { Rect } from '../../model/rect.js';
import { describeChange, describeSource } from '../cause-lines.js';
import { subjectOf, type Verdict } from '../results.js';
import type { CloseUp } from './close-up.js';
import { CropPair } from './crop.js';
import { Description } from './description.js';
import { toneOf } from './filters.js';
import type { Approve } from './use-approval.js';
import { useKeys } from './use-keys.js';
import { Viewer, VIEWS, type ViewMode } from './viewer.js';

const TONES = { info: 'good', warning: 'warn', error: 'bad' };

interface Props {
  verdict: Verdict;
  closeUp?: CloseUp;
  view: ViewMode;
  setView(view: ViewMode): void;
  approve?: Approve;
}

export function Detail({ verdict, closeUp, view, setView, approve }: Props): JSX.Element {
  const {
    changes = [],
    regions = [],
    warnings = [],
    findings = [],
    views = [],
    unseen = [],
    images,
    candidate,
  } = verdict;
  const inspected = findings.filter(({ key }) => key !== undefined);
  const told = changes.filter(({ kind }) => kind !== 'finding');
  const [focus, setFocus] = useState<Rect>();
  const position = focus ? regions.indexOf(focus) : -1;
  const jump = (by: number) => (): void =>
    setFocus(regions.at((Math.max(position, by < 0 ? 0 : -1) + by) % regions.length));
  const accept = approve && candidate ? (): void => approve([verdict.id]) : undefined;
  useKeys({
    n: jump(1),
    p: jump(-1),
    a: accept,
    ...Object.fromEntries(VIEWS.map((name, index) => [index + 1, () => setView(name)])),
  });

  return (
    <article>
      <div class="title">
        <h1>{subjectOf(verdict)}</h1>
        <span class={`badge ${toneOf(verdict)}`}>{verdict.approved ? 'approved' : verdict.status}</span>
        <span class="soft">
          {[
            verdict.route.label,
            verdict.title,
            verdict.diffPercentage > 0 && `${percent(verdict.diffPercentage)} changed`,
            verdict.reused && 'reused',
          ]
            .filter(Boolean)
            .join(' · ')}
        </span>
        {accept && (
          <button class="approve" onClick={accept} title="Approve (a)">
            Approve
          </button>
        )}
        {candidate && !approve && (
          <span class="soft hint">
            To approve here, run <code>npx routeproof report</code>
          </span>
        )}
      </div>
      {verdict.error && <p class="note bad">{verdict.error}</p>}
      {warnings.map((warning) => (
        <p key={warning} class="note warn">
          {warning}
        </p>
      ))}
      {told.length > 0 && (
        <ol class="changes" aria-label="Changes">
          {told.map((change, index) => (
            <li key={index}>
              <button onClick={() => setFocus({ ...change.region })}>
                <Description text={describeChange(change)} />
                {change.source && <small class="soft"> {describeSource(change.source)}</small>}
              </button>
            </li>
          ))}
        </ol>
      )}
      {inspected.length > 0 && (
        <ol class="changes" aria-label="Findings">
          {inspected.map(({ plugin, level, message, region }, index) => (
            <li key={index}>
              <button onClick={() => setFocus(region && { ...region })}>
                <span class={`badge ${TONES[level]}`}>
                  {index + 1} · {plugin}
                  {level === 'error' && ', new'}
                </span>{' '}
                {message}
              </button>
            </li>
          ))}
        </ol>
      )}
      {closeUp && (
        <section aria-label="Up close">
          {changes.length > 1 && (
            <p>
              <Description text={closeUp.description} />
            </p>
          )}
          <CropPair crop={closeUp.crop} place={closeUp.place} />
        </section>
      )}
      {(images?.baseline ?? findings.find((finding) => finding.images)) && (
        <div class="tools">
          <div class="segments" role="group" aria-label="View">
            {VIEWS.map((name, index) => (
              <button
                key={name}
                aria-pressed={name === view}
                onClick={() => setView(name)}
                title={`Key ${index + 1}`}
              >
                {name}
              </button>
            ))}
          </div>
          {regions.length > 0 && (
            <div class="segments">
              <button onClick={jump(-1)} aria-label="Previous region" title="Previous region (p)">
                ↑
              </button>
              <span>
                {position >= 0 && `${position + 1} of `}
                {count(regions.length, 'region')}
              </span>
              <button onClick={jump(1)} aria-label="Next region" title="Next region (n)">
                ↓
              </button>
            </div>
          )}
        </div>
      )}
      {views.map(({ title, images: pair }) => (
        <section key={title}>
          <h2>{title}</h2>
          <Viewer
            images={pair}
            view={view}
            regions={[]}
            labels={[verdict.against ?? 'Baseline', 'Current']}
          />
        </section>
      ))}
      {views.length > 0 && <h2>The whole page</h2>}
      {images && (
        <Viewer
          images={images}
          view={view}
          regions={regions}
          marks={inspected.map(({ region }) => region)}
          focus={focus}
          labels={[
            images.baseline?.endsWith('-earlier.png') ? 'Earlier' : (verdict.against ?? 'Baseline'),
            images.current?.includes('-first-take-') ? 'First attempt' : 'Current',
          ]}
        />
      )}
      {!images && !verdict.error && (
        <p class="empty">
          {verdict.redirectsTo
            ? `It redirects to ${verdict.redirectsTo}.`
            : 'It looks the same as its baseline.'}
        </p>
      )}
      {unseen.length > 0 && (
        <details>
          <summary>
            The screenshot leaves out {count(unseen.length, 'text or image', 'texts or images')}
          </summary>
          <ul>
            {unseen.map(({ selector, text, reason }, index) => (
              <li key={index}>
                <code>{selector}</code> {text} <span class="soft">({reason})</span>
              </li>
            ))}
          </ul>
        </details>
      )}
      {findings
        .filter(({ key }) => key === undefined)
        .map((finding, index) => (
          <section key={index}>
            <p class={`note ${TONES[finding.level]}`}>
              <b>{finding.plugin}</b> {finding.message}
            </p>
            {finding.images && (
              <Viewer images={finding.images} view={view} regions={[]} labels={['Expected', 'Actual']} />
            )}
          </section>
        ))}
    </article>
  );
}
