import type { JSX } from 'preact';
import type { Crop } from '../../model/results.js';
import { useImageSource } from './image-source.js';

/** A cause up close. `place` names the screenshot that it was cut from. */
export function CropPair({ crop, place }: { crop: Crop; place?: string }): JSX.Element | null {
  const sourceOf = useImageSource();
  const sides = { Before: sourceOf(crop.before), After: sourceOf(crop.after) };
  if (!sides.Before || !sides.After) return null;
  return (
    <div class="crop">
      {Object.entries(sides).map(([side, source]) => (
        <figure key={side}>
          <figcaption>{place ? `${side}, on ${place}` : side}</figcaption>
          <img src={source} alt={side} />
        </figure>
      ))}
    </div>
  );
}
