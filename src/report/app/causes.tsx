import type { JSX } from 'preact';
import { count } from '../../messages/wording.js';
import type { ChangeGroup } from '../../model/results.js';
import { describeSource } from '../cause-lines.js';
import type { Verdict } from '../results.js';
import { Description } from './description.js';
import type { Approve } from './use-approval.js';

const MAX_SHOWN = 100;

interface Props {
  groups: ChangeGroup[];
  verdicts: Map<string, Verdict>;
  chosen?: ChangeGroup;
  choose(group?: ChangeGroup): void;
  approve?: Approve;
}

/** One item for each cause, however many routes show it. */
export function Causes({ groups, verdicts, chosen, choose, approve }: Props): JSX.Element | null {
  if (groups.length === 0 && !chosen) return null;
  return (
    <section class="causes" aria-label="Causes">
      <h2>
        {count(groups.length, 'cause')}
        {chosen && (
          <button class="plain" onClick={() => choose()}>
            Show all screenshots
          </button>
        )}
      </h2>
      {groups.slice(0, MAX_SHOWN).map((group, index) => {
        // Approving takes a screenshot whole.
        const mixed = group.ids.filter((id) => (verdicts.get(id)?.changes?.length ?? 0) > 1).length;
        const isChosen = group.description === chosen?.description;
        return (
          <div key={index} class="cause" data-chosen={isChosen}>
            <button aria-pressed={isChosen} onClick={() => choose(isChosen ? undefined : group)}>
              <Description text={group.description} />
              {group.source && <small>{describeSource(group.source)}</small>}
              <small>
                {count(group.routes.length, 'route')}, {count(group.ids.length, 'screenshot')}
                {mixed > 0 && <span class="warn">{mixed} with other changes too</span>}
              </small>
            </button>
            {approve && (
              <button class="approve quiet" onClick={() => approve(group.ids)}>
                Approve all {group.ids.length}
              </button>
            )}
          </div>
        );
      })}
    </section>
  );
}
