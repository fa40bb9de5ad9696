import { today } from './lib/today.js';

export default { title: 'Layout' };

export const Header = {
  loaders: [async () => ({ posts: await (await fetch('posts.json')).json() })],
  render: (_, { loaded }) => (
    <nav>
      <img src="logo.png" alt="" width="48" height="48" />
      {loaded.posts.length} notes from the harbour
    </nav>
  ),
};
export const Footer = { render: () => <footer>Tide tables for {today()}</footer> };
