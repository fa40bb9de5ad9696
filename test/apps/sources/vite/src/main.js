import '@fontsource/lora';
import { createApp } from 'vue';
import { createRouter, createWebHistory } from 'vue-router';
import App from './App.vue';
import './lib/site.css';

const routes = [
  { path: '/', component: () => import('./pages/Home.vue') },
  { path: '/about', component: () => import('./pages/About.vue') },
  { path: '/team', redirect: '/about' },
  { path: '/imprint', component: () => import('./pages/Imprint.vue') },
  { path: '/blog', component: () => import('./pages/Blog.vue') },
  { path: '/blog/:slug', component: () => import('./pages/Post.vue'), props: true },
  { path: '/:rest(.*)*', component: () => import('./pages/NotFound.vue') },
];

createApp(App)
  .use(createRouter({ history: createWebHistory(), routes }))
  .mount('#app');
