import Link from 'next/link';
import posts from '../../lib/posts.json';

export default function Blog() {
  return posts.map(({ slug, title }) => (
    <h2 key={slug}>
      <Link href={`/blog/${slug}`}>{title}</Link>
    </h2>
  ));
}
