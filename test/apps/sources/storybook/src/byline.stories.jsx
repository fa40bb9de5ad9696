import { Byline } from './byline.jsx';

export default { title: 'Byline', component: Byline };

export const Short = { args: { words: 620 } };
export const Long = { args: { words: 1480 } };
