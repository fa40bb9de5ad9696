<script setup>
const { data: posts } = await useFetch('/api/posts');
</script>

<template>
  <div>
    <h2 v-for="post in posts" :key="post.slug">
      <NuxtLink :to="`/blog/${post.slug}`">{{ post.title }}</NuxtLink>
    </h2>
  </div>
</template>
