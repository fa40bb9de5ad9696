import Byline from '../../../components/byline';
import posts from '../../../lib/posts.json';

export default async function Post({ params }) {
  const { slug } = await params;
  const post = posts.find((one) => one.slug === slug);
  return (
    <article>
      <h1>{post.title}</h1>
      <Byline words={post.words} />
    </article>
  );
}
