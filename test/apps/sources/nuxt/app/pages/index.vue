<script setup>
const { data: posts } = await useFetch('/api/posts', { server: false });
</script>

<template>
  <h1>{{ posts ? `${posts.length} notes from the harbour` : 'Loading' }}</h1>
</template>
