<script setup>
const route = useRoute();
const { data: posts } = await useFetch('/api/posts');
const post = posts.value.find(({ slug }) => slug === route.params.slug);
</script>

<template>
  <article>
    <h1>{{ post.title }}</h1>
    <Byline :words="post.words" />
  </article>
</template>
