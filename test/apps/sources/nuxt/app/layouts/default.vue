<script setup>
import { today } from '~~/lib/today.js';
</script>

<template>
  <nav>
    <img src="/logo.png" alt="" width="48" height="48" />
    <NuxtLink to="/">Home</NuxtLink>
    <NuxtLink to="/blog">Blog</NuxtLink>
    <NuxtLink to="/about">About</NuxtLink>
  </nav>
  <main><slot /></main>
  <footer>Tide tables for {{ today() }}</footer>
</template>
