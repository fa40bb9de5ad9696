import type { JSX } from 'preact';
import type { Trend } from '../../model/results.js';

const [WIDTH, HEIGHT, MARGIN] = [720, 120, 10];

export function TrendChart({ trend: { title, unit, points } }: { trend: Trend }): JSX.Element {
  const top = Math.max(0, ...points.map(({ value }) => value ?? 0));
  const xOf = (index: number): number =>
    MARGIN + (points.length > 1 ? index / (points.length - 1) : 0.5) * (WIDTH - 2 * MARGIN);
  const yOf = (value: number): number => HEIGHT - MARGIN - (value / (top || 1)) * (HEIGHT - 2 * MARGIN);
  const line = points.map(({ value }, index) =>
    value === null
      ? ''
      : `${typeof points[index - 1]?.value === 'number' ? 'L' : 'M'}${xOf(index)} ${yOf(value)}`,
  );
  const when = (time?: string): string => (time ? new Date(time).toLocaleString() : '');
  return (
    <figure class="trend">
      <figcaption>
        <b>{title}</b>{' '}
        <span class="soft">
          highest {Number(top.toFixed(2))}
          {unit}
        </span>
      </figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={`Trend of ${title}`}>
        <path d={line.join('')} />
        {points.map(({ time, value, note, bad }, index) => {
          const tip = (
            <title>
              {[when(time), value !== null && `${Number(value.toFixed(2))}${unit}`, note]
                .filter(Boolean)
                .join(', ')}
            </title>
          );
          return value === null ? (
            <rect key={index} class="bad" x={xOf(index) - 3} y={0} width={6} height={HEIGHT}>
              {tip}
            </rect>
          ) : (
            <circle key={index} class={bad ? 'bad' : 'good'} cx={xOf(index)} cy={yOf(value)} r={3.5}>
              {tip}
            </circle>
          );
        })}
      </svg>
      <small class="soft">
        <span>{when(points[0]?.time)}</span>
        <span>{when(points.at(-1)?.time)}</span>
      </small>
    </figure>
  );
}
