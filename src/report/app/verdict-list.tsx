import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { percent } from '../../messages/wording.js';
import { subjectOf, type Verdict } from '../results.js';
import { toneOf } from './filters.js';

const ROW_HEIGHT = 48;
/** Only this many rows exist at a time, which keeps thousands of results quick. It fills the tallest screen. */
const ROWS = 60;

interface Props {
  verdicts: Verdict[];
  selectedId?: string;
  select(id: string): void;
}

export function VerdictList({ verdicts, selectedId, select }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);
  const position = verdicts.findIndex(({ id }) => id === selectedId);
  useLayoutEffect(() => {
    const list = box.current;
    if (list && position >= 0)
      list.scrollTop = Math.min(
        Math.max(list.scrollTop, (position + 1) * ROW_HEIGHT - list.clientHeight),
        position * ROW_HEIGHT,
      );
  }, [position]);

  const first = Math.max(Math.min(Math.floor(scrollTop / ROW_HEIGHT) - 5, verdicts.length - ROWS), 0);
  return (
    <div class="verdicts" ref={box} onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}>
      {verdicts.length === 0 && <p class="empty">No screenshot matches.</p>}
      <ul
        aria-label="Screenshots"
        style={{ height: `${verdicts.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}
      >
        {verdicts.slice(first, first + ROWS).map((verdict) => (
          <li key={verdict.id} style={{ height: `${ROW_HEIGHT}px` }}>
            <button
              class={toneOf(verdict)}
              aria-current={verdict.id === selectedId}
              onClick={() => select(verdict.id)}
            >
              <span class="dot" />
              <span class="name">
                {subjectOf(verdict)}
                <small>{verdict.title}</small>
              </span>
              <span class="amount">
                {verdict.approved
                  ? 'approved'
                  : verdict.status === 'regression'
                    ? percent(verdict.diffPercentage)
                    : verdict.status}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
