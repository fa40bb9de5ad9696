import { readingTime } from '../lib/reading-time';

export default function Byline({ words }) {
  return <p className="byline">{`${readingTime(words)} min read`}</p>;
}
