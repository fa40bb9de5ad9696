<script>
  import '@fontsource/lora';
  import '../lib/site.css';
  import { today } from '../lib/today.js';
  let { children } = $props();
</script>

<nav>
  <img src="/logo.png" alt="" width="48" height="48" />
  <a href="/">Home</a>
  <a href="/blog">Blog</a>
  <a href="/about">About</a>
</nav>
<main>{@render children()}</main>
<footer>Tide tables for {today()}</footer>
