export const fetchPosts = async () => (await fetch('/posts.json')).json();
