<script>
  let { data } = $props();
</script>

{#each data.posts as { slug, title } (slug)}
  <h2><a href="/blog/{slug}">{title}</a></h2>
{/each}
