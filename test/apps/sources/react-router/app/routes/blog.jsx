import { Link } from 'react-router';
import posts from '../lib/posts.json';

export const loader = () => posts;

export default function Blog({ loaderData }) {
  return loaderData.map(({ slug, title }) => (
    <h2 key={slug}>
      <Link to={`/blog/${slug}`}>{title}</Link>
    </h2>
  ));
}
