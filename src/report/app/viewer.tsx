import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Rect } from '../../model/rect.js';
import type { Images } from '../results.js';
import { useImageSource } from './image-source.js';

export const VIEWS = ['Side by side', 'Slider', 'Blink', 'Diff', 'Overlay'] as const;
export type ViewMode = (typeof VIEWS)[number];

interface Props {
  images: Images;
  view: ViewMode;
  regions: Rect[];
  /** Where the findings are. Each is numbered by its place in the list. */
  marks?: (Rect | undefined)[];
  focus?: Rect;
  labels: [before: string, after: string];
}

export function Viewer({
  images: { baseline, current, diff },
  view,
  regions,
  marks = [],
  focus,
  labels,
}: Props): JSX.Element {
  const sourceOf = useImageSource();
  const [split, setSplit] = useState(50);
  const [widths, setWidths] = useState<Record<string, number>>({});
  const focused = useRef<HTMLDivElement>(null);
  // Screenshots of different widths are shown at one scale.
  const width = Math.max(0, ...Object.values(widths));
  useEffect(() => void focused.current?.scrollIntoView({ block: 'center', behavior: 'smooth' }), [focus]);

  const screenshot = (file: string | undefined, alt: string): JSX.Element => (
    <img
      src={file && sourceOf(file)}
      alt={alt}
      style={{ width: width ? `${((widths[file ?? ''] ?? width) / width) * 100}%` : undefined }}
      onLoad={({ currentTarget: { naturalWidth } }) =>
        setWidths((known) => ({ ...known, [file ?? '']: naturalWidth }))
      }
    />
  );
  // Margins in percent are of the parent's width on all sides, so one scale serves both directions.
  const place = ({ x, y, width: across, height }: Rect): Record<string, string> => {
    const share = (length: number): string => `${(length / width) * 100}%`;
    return { marginLeft: share(x), marginTop: share(y), width: share(across), paddingTop: share(height) };
  };
  const outlines = width > 0 && [
    ...regions.map((region, index) => <div key={index} class="region" style={place(region)} />),
    ...marks.map(
      (mark, index) =>
        mark && (
          <div key={`mark ${index}`} class="region finding" data-number={index + 1} style={place(mark)} />
        ),
    ),
    focus && <div key="focus" class="region focus" ref={focused} style={place(focus)} />,
  ];
  const figure = (caption: string, ...layers: (JSX.Element | typeof outlines)[]): JSX.Element => (
    <figure style={{ maxWidth: width ? `${width}px` : undefined }}>
      <figcaption>{caption}</figcaption>
      <div class="stack">{layers}</div>
    </figure>
  );
  const [before, after] = [screenshot(baseline, labels[0]), screenshot(current, labels[1])];

  if (current && !sourceOf(current))
    return <p class="empty">This file leaves these images out. The run's report folder has them.</p>;
  if (!baseline) return <div class="viewer">{figure(labels[1], after, outlines)}</div>;
  const views: Record<ViewMode, () => JSX.Element | JSX.Element[]> = {
    'Side by side': () => [figure(labels[0], before), figure(labels[1], after, outlines)],
    Slider: () =>
      figure(
        `${labels[0]} on the left, ${labels[1].toLowerCase()} on the right`,
        <div>{after}</div>,
        <div style={{ clipPath: `inset(0 ${100 - split}% 0 0)` }}>{before}</div>,
        outlines,
        <div class="divider" style={{ marginLeft: `${split}%` }} />,
        <input
          type="range"
          aria-label="Split"
          value={split}
          step={0.5}
          onInput={(event) => setSplit(event.currentTarget.valueAsNumber)}
        />,
      ),
    Blink: () =>
      figure(
        `${labels.join(' and ')} in turn`,
        <div>{before}</div>,
        <div class="blink">{after}</div>,
        outlines,
      ),
    Diff: () => figure('Changes in red', screenshot(diff ?? current, 'Diff'), outlines),
    Overlay: () =>
      figure(
        `${labels.join(' and ')} through each other`,
        <div>{before}</div>,
        <div class="half">{after}</div>,
        outlines,
      ),
  };
  return <div class="viewer">{views[view]()}</div>;
}
