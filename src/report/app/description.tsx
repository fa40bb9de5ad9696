import type { JSX } from 'preact';

/** A change in one line, with a dab of paint beside each colour. */
export function Description({ text }: { text: string }): JSX.Element {
  const parts = text.split(/((?<= )#[\da-f]{6}\b)/);
  return (
    <code>
      {parts.map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <span key={index} class="colour">
            <i style={{ background: part }} />
            {part}
          </span>
        ),
      )}
    </code>
  );
}
