// The files of a Preact app for Vite, with a shared layout and stylesheet, fetched data, and a component for each page.

const SHARED = {
  'package.json': '{ "type": "module" }',
  'vite.config.js':
    "export default { cacheDir: '.vite', logLevel: 'error', oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } } };",
  'tsconfig.json':
    '{ "compilerOptions": { "jsx": "react-jsx", "jsxImportSource": "preact", "allowJs": true } }',
  'index.html':
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Depot</title><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="/src/main.jsx"></script></html>',
  'public/stock.json': JSON.stringify(
    Array.from({ length: 12 }, (_, index) => ({ name: `Crate ${index + 1}`, count: (index * 37) % 50 })),
  ),
  'src/parts.jsx': `import { useEffect, useState } from 'preact/hooks';
export const Card = ({ title, children }) => <section class="card"><h2>{title}</h2>{children}</section>;
export const Badge = ({ count }) => <span class={count > 25 ? 'badge full' : 'badge'}>{count} left</span>;
export const Quote = ({ children }) => <blockquote>{children}<cite>The depot</cite></blockquote>;
export function Stock({ rows }) {
  const [stock, setStock] = useState();
  useEffect(() => void fetch('/stock.json').then((reply) => reply.json()).then(setStock), []);
  if (!stock) return <p class="waiting">Counting</p>;
  return <table><tbody>{stock.slice(0, rows).map(({ name, count }) => <tr><td>{name}</td><td><Badge count={count} /></td></tr>)}</tbody></table>;
}
export function Order() {
  const [isSent, setSent] = useState(false);
  return <button onClick={() => setSent('Thank you')}>{isSent || 'Order now'}</button>;
}
`,
};

const styles = (numbers) => `@layer base, parts;
@layer base {
  :root { --ink: #223; --accent: #1f6f54; --gap: 12px; }
  body { margin: 0; font: 16px sans-serif; color: var(--ink); }
  blockquote { border-left: 4px solid var(--accent); padding-left: 8px; }
}
@layer parts {
  .card { border: 1px solid #ccd; border-radius: 8px; margin: var(--gap); padding: var(--gap); }
  .badge { background: #eee; padding: 2px 6px; }
  .badge.full { background: var(--accent); color: #fff; }
  .waiting { color: #888; }
}
header { background: var(--accent); color: #fff; padding: var(--gap); }
@keyframes arrive { from { opacity: 0; } to { opacity: 0.9; } }
button { animation: arrive 0.2s forwards; }
@media (min-width: 700px) { main { display: grid; grid-template-columns: 1fr 1fr; } }
${numbers.map((number) => `.note-${number} { color: #${456 + number}; font-size: 15px; }`).join('\n')}
`;

const page = (number) => `import { Card, Order, Quote, Stock } from '../parts.jsx';
function Note() {
  return <p class="note-${number}">Aisle ${number} is open.</p>;
}
export default function Page() {
  return <>
    <Card title="Aisle ${number}"><Note />${number % 3 === 0 ? '<Quote>All in its place.</Quote>' : ''}${number % 4 === 0 ? '<Order />' : ''}</Card>
    <Card title="Stock">${number % 2 === 0 ? `<Stock rows={${4 + (number % 8)}} />` : `<p>{'Counted every week. '.repeat(${10 + number})}</p>`}</Card>
  </>;
}
`;

/** `isLazy(number)` tells whether a page has a chunk of its own. The others are in the one bundle. */
export function viteApp(count, isLazy) {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const routes = numbers.map((number) => `/aisle-${number}`);
  const main = `import { render } from 'preact';
import './site.css';
${numbers.map((number) => (isLazy(number) ? '' : `import Page${number} from './pages/${number}.jsx';\n`)).join('')}
const routes = {
${numbers.map((number) => `  '/aisle-${number}': ${isLazy(number) ? `() => import('./pages/${number}.jsx')` : `async () => ({ default: Page${number} })`},`).join('\n')}
};
routes[location.pathname]().then(({ default: Page }) =>
  render(<><header>Depot</header><main><Page /></main></>, document.getElementById('app')));
`;
  const pages = Object.fromEntries(numbers.map((number) => [`src/pages/${number}.jsx`, page(number)]));
  return { routes, files: { ...SHARED, ...pages, 'src/main.jsx': main, 'src/site.css': styles(numbers) } };
}
