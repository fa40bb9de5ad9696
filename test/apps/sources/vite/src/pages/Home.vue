<script setup>
import { fetchPosts } from '../posts.js';
const posts = await fetchPosts();
</script>

<template>
  <h1>{{ posts.length }} notes from the harbour</h1>
</template>
