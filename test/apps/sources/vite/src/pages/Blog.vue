<script setup>
import { fetchPosts } from '../posts.js';
const posts = await fetchPosts();
</script>

<template>
  <div>
    <h2 v-for="post in posts" :key="post.slug">
      <RouterLink :to="`/blog/${post.slug}`">{{ post.title }}</RouterLink>
    </h2>
  </div>
</template>
