import { index, prefix, route } from '@react-router/dev/routes';

export default [
  index('routes/home.jsx'),
  route('about', 'routes/about.jsx'),
  route('imprint', 'routes/imprint.jsx'),
  route('api/posts', 'routes/posts.js'),
  ...prefix('blog', [index('routes/blog.jsx'), route(':slug', 'routes/post.jsx')]),
];
