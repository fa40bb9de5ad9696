import type { ChangeGroup, Crop } from '../../model/results.js';
import { causeKey, subjectOf, type Verdict } from '../results.js';

export interface CloseUp {
  description: string;
  crop: Crop;
  /** Set if it was cut from another screenshot with the same cause. */
  place?: string;
}

/** The crop to show above a screenshot: that of the chosen cause, or else of the first of its causes that has one. */
export function closeUpFor(verdict: Verdict, all: Verdict[], chosen?: ChangeGroup): CloseUp | undefined {
  const cropped = [verdict, ...all].flatMap((holder) =>
    (holder.changes ?? []).flatMap((change) =>
      change.crop ? { key: causeKey(change), crop: change.crop, holder } : [],
    ),
  );
  const closeUps = (verdict.changes ?? []).flatMap((change): CloseUp[] =>
    cropped
      .filter(({ key }) => key === causeKey(change))
      .map(({ crop, holder }) => ({
        description: change.description,
        crop,
        place: holder === verdict ? undefined : `${subjectOf(holder)} at ${holder.title}`,
      })),
  );
  const isChosen = ({ crop }: CloseUp): boolean =>
    crop.before === chosen?.crop?.before && crop.after === chosen.crop.after;
  return closeUps.find(isChosen) ?? closeUps[0];
}
