import Byline from '../byline.jsx';
import posts from '../lib/posts.json';

export const loader = ({ params }) => posts.find(({ slug }) => slug === params.slug);

export default function Post({ loaderData: { title, words } }) {
  return (
    <article>
      <h1>{title}</h1>
      <Byline words={words} />
    </article>
  );
}
