import { render } from 'preact';
import { Home, Post, Shelf } from './pages.jsx';

const json = async (url) => (await fetch(url)).json();

async function pageFor(path) {
  const [, section, topic, book] = path.split('/');
  if (section === 'blog') return <Post />;
  if (section === 'shelf')
    return <Shelf book={await json(`https://api.example.com/topics/${topic}/books/${book}`)} />;
  return <Home routes={await json('/assets/scully-routes.json')} />;
}

// A pre-rendered page is complete as it is.
if (window.ScullyIO !== 'generated') {
  render(
    <>
      <header>
        <a href="/">Field Notes</a>
      </header>
      <main>{await pageFor(location.pathname)}</main>
    </>,
    document.getElementById('app'),
  );
}
