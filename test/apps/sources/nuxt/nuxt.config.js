export default {
  compatibilityDate: '2025-07-15',
  devtools: { enabled: true },
  css: ['@fontsource/lora', '~~/lib/site.css'],
};
