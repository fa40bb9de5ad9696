<script setup>
import { readingTime } from './lib/reading-time.js';
defineProps(['words']);
</script>

<template>
  <p class="byline">{{ readingTime(words) }} min read</p>
</template>
