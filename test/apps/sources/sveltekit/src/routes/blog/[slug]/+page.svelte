<script>
  import Byline from '../../../lib/Byline.svelte';
  let { data, params } = $props();
  const post = $derived(data.posts.find(({ slug }) => slug === params.slug));
</script>

<article>
  <h1>{post.title}</h1>
  <Byline words={post.words} />
</article>
