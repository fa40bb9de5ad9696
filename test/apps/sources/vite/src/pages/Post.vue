<script setup>
import Byline from '../Byline.vue';
import { fetchPosts } from '../posts.js';
const props = defineProps(['slug']);
const post = (await fetchPosts()).find(({ slug }) => slug === props.slug);
</script>

<template>
  <article>
    <h1>{{ post.title }}</h1>
    <Byline :words="post.words" />
  </article>
</template>
