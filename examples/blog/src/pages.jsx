export function Home({ routes }) {
  const links = (prefix) =>
    routes
      .filter(({ route }) => route.startsWith(prefix))
      .map(({ route, title }) => (
        <li key={route}>
          <a href={route}>{title ?? route.slice(prefix.length).replace('/', ': ')}</a>
        </li>
      ));
  return (
    <>
      <h1>Notes from a small garden</h1>
      <h2>Posts</h2>
      <ul>{links('/blog/')}</ul>
      <h2>On the shelf</h2>
      <ul>{links('/shelf/')}</ul>
    </>
  );
}

/** The post's HTML is put in front of this element. */
export function Post() {
  return (
    <article>
      <scully-content />
    </article>
  );
}

export function Shelf({ book }) {
  return (
    <article>
      <h1>{book.title}</h1>
      <p>{book.note}</p>
    </article>
  );
}
