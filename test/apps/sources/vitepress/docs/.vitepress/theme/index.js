import '@fontsource/lora';
import DefaultTheme from 'vitepress/theme';
import Byline from './Byline.vue';

export default { extends: DefaultTheme, enhanceApp: ({ app }) => app.component('Byline', Byline) };
