<script setup>
import { today } from './lib/today.js';
</script>

<template>
  <nav>
    <img src="/logo.png" alt="" width="48" height="48" />
    <RouterLink to="/">Home</RouterLink>
    <RouterLink to="/blog">Blog</RouterLink>
    <RouterLink to="/about">About</RouterLink>
  </nav>
  <main>
    <RouterView v-slot="{ Component }">
      <Suspense><component :is="Component" /></Suspense>
    </RouterView>
  </main>
  <footer>Tide tables for {{ today() }}</footer>
</template>
