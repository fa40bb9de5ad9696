import { useEffect, useState } from 'react';

export default function Home() {
  const [posts, setPosts] = useState();
  useEffect(() => {
    fetch('/api/posts')
      .then((response) => response.json())
      .then(setPosts);
  }, []);
  return <h1>{posts ? `${posts.length} notes from the harbour` : 'Loading'}</h1>;
}
