import { readingTime } from './lib/reading-time.js';

export function Byline({ words }) {
  return <p className="byline">{`${readingTime(words)} min read`}</p>;
}
