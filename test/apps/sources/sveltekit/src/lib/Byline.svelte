<script>
  import { readingTime } from './reading-time.js';
  let { words } = $props();
</script>

<p class="byline">{readingTime(words)} min read</p>
