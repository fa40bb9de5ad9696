import posts from '../../lib/posts.json';

export default { paths: () => posts.map((params) => ({ params })) };
