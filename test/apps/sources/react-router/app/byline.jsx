import { readingTime } from './lib/reading-time.js';

export default function Byline({ words }) {
  return <p className="byline">{`${readingTime(words)} min read`}</p>;
}
