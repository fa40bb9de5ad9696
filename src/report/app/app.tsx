import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { ChangeGroup } from '../../model/results.js';
import type { ReportData } from '../html.js';
import { isFailure } from '../results.js';
import { Causes } from './causes.js';
import { closeUpFor } from './close-up.js';
import { Detail } from './detail.js';
import { Facets, matchesFacets, type Choices } from './facets.js';
import { FILTERS, inReviewOrder, matchesSearch, type Filter } from './filters.js';
import { Overview } from './overview.js';
import { useApproval } from './use-approval.js';
import { useKeys } from './use-keys.js';
import { VerdictList } from './verdict-list.js';
import type { ViewMode } from './viewer.js';

export function App(data: ReportData): JSX.Element {
  const { results, approve, message } = useApproval(data);
  // The order is fixed when the page opens, so that approving does not move rows from under the reader.
  const order = useMemo(() => inReviewOrder(data.results.diffs), [data]);
  const [filter, setFilter] = useState<Filter>('All');
  const [search, setSearch] = useState('');
  const [choices, setChoices] = useState<Choices>({});
  const [group, setGroup] = useState<ChangeGroup>();
  const [selectedId, select] = useState(order.find(isFailure)?.id);
  const [view, setView] = useState<ViewMode>('Side by side');
  const searchBox = useRef<HTMLInputElement>(null);

  const byId = useMemo(() => new Map(results.diffs.map((verdict) => [verdict.id, verdict])), [results]);
  const shown = useMemo(() => {
    const members = group && new Set(group.ids);
    return order
      .flatMap(({ id }) => byId.get(id) ?? [])
      .filter(
        (verdict) =>
          FILTERS[filter](verdict) &&
          matchesFacets(verdict, choices) &&
          matchesSearch(verdict, search) &&
          (members?.has(verdict.id) ?? true),
      );
  }, [order, byId, filter, choices, search, group]);
  const selected = byId.get(selectedId ?? '');

  const step = (by: number) => (): void =>
    select((shown[shown.findIndex(({ id }) => id === selectedId) + by] ?? selected)?.id);
  const toggleTheme = (): void => {
    const { style } = document.documentElement;
    const isDark = style.colorScheme
      ? style.colorScheme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    style.colorScheme = isDark ? 'light' : 'dark';
  };
  const chooseGroup = (next?: ChangeGroup): void => {
    setGroup(next);
    if (next) select(next.ids[0]);
  };
  useKeys({
    j: step(1),
    k: step(-1),
    ArrowDown: step(1),
    ArrowUp: step(-1),
    o: () => select(undefined),
    t: toggleTheme,
    '/': () => searchBox.current?.focus(),
    Escape: () => searchBox.current?.blur(),
  });

  return (
    <>
      <header>
        <button class="brand" onClick={() => select(undefined)} title="Overview (o)">
          <span class="mark" /> Routeproof
        </button>
        <nav aria-label="Filter">
          {(Object.keys(FILTERS) as Filter[]).map((name) => (
            <button
              key={name}
              class={`chip ${name.toLowerCase()}`}
              aria-pressed={name === filter}
              onClick={() => setFilter(name)}
            >
              {name} <b>{results.diffs.filter(FILTERS[name]).length}</b>
            </button>
          ))}
        </nav>
        <input
          ref={searchBox}
          type="search"
          aria-label="Search"
          placeholder="Search routes and causes  /"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <button class="plain" onClick={toggleTheme} aria-label="Light or dark" title="Light or dark (t)">
          ◐
        </button>
      </header>
      <aside>
        <Causes
          groups={results.groups}
          verdicts={byId}
          chosen={group}
          choose={chooseGroup}
          approve={approve}
        />
        <Facets verdicts={results.diffs} choices={choices} choose={setChoices} />
        <VerdictList verdicts={shown} selectedId={selectedId} select={select} />
      </aside>
      <main>
        {results.errors.map((error) => (
          <p key={error} class="note bad">
            {error}
          </p>
        ))}
        {results.notices.map((notice) => (
          <p key={notice} class="note warn">
            {notice}
          </p>
        ))}
        {selected ? (
          <Detail
            key={selected.id}
            verdict={selected}
            closeUp={closeUpFor(selected, results.diffs, group)}
            view={view}
            setView={setView}
            approve={approve}
          />
        ) : (
          <Overview results={results} choose={chooseGroup} />
        )}
      </main>
      <output key={message}>{message}</output>
    </>
  );
}
