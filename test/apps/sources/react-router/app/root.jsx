import '@fontsource/lora';
import { Link, Links, Meta, Outlet, Scripts, ScrollRestoration } from 'react-router';
import './lib/site.css';
import { today } from './lib/today.js';

export default function App() {
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <Meta />
        <Links />
      </head>
      <body>
        <nav>
          <img src="/logo.png" alt="" width="48" height="48" />
          <Link to="/">Home</Link>
          <Link to="/blog">Blog</Link>
          <Link to="/about">About</Link>
        </nav>
        <main>
          <Outlet />
        </main>
        <footer>Tide tables for {today()}</footer>
        <ScrollRestoration />
        <Scripts />
      </body>
    </html>
  );
}
