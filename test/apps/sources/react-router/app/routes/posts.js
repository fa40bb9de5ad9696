import posts from '../lib/posts.json';

export const loader = () => Response.json(posts);
