import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { percent } from '../../wording.js';
import { subjectOf, type Entry } from '../results.js';
import { toneOf } from './filters.js';

const ROW_HEIGHT = 48;
/** Only this many rows exist at a time, which keeps thousands of results quick. It fills the tallest screen. */
const ROWS = 60;

interface Props {
  entries: Entry[];
  selectedId?: string;
  select(id: string): void;
}

export function EntryList({ entries, selectedId, select }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);
  const position = entries.findIndex(({ id }) => id === selectedId);
  useLayoutEffect(() => {
    const list = box.current;
    if (list && position >= 0)
      list.scrollTop = Math.min(
        Math.max(list.scrollTop, (position + 1) * ROW_HEIGHT - list.clientHeight),
        position * ROW_HEIGHT,
      );
  }, [position]);

  const first = Math.max(Math.min(Math.floor(scrollTop / ROW_HEIGHT) - 5, entries.length - ROWS), 0);
  return (
    <div class="entries" ref={box} onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}>
      {entries.length === 0 && <p class="empty">No picture matches.</p>}
      <ul
        aria-label="Pictures"
        style={{ height: `${entries.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}
      >
        {entries.slice(first, first + ROWS).map((entry) => (
          <li key={entry.id} style={{ height: `${ROW_HEIGHT}px` }}>
            <button
              class={toneOf(entry)}
              aria-current={entry.id === selectedId}
              onClick={() => select(entry.id)}
            >
              <span class="dot" />
              <span class="name">
                {subjectOf(entry)}
                <small>{entry.title}</small>
              </span>
              <span class="amount">
                {entry.approved
                  ? 'approved'
                  : entry.status === 'regression'
                    ? percent(entry.diffPercentage)
                    : entry.status}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
