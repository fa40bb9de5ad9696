<script>
  import { onMount } from 'svelte';
  let posts = $state();
  onMount(async () => (posts = await (await fetch('/api/posts')).json()));
</script>

<h1>{posts ? `${posts.length} notes from the harbour` : 'Loading'}</h1>
