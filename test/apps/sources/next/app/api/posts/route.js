import posts from '../../../lib/posts.json';

export const GET = () => Response.json(posts);
