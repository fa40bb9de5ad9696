// Prism, with the languages that it has in Scully. Each language file adds itself to the global `Prism`.
import Prism from 'prismjs';
import 'prismjs/components/prism-json.js';
import 'prismjs/components/prism-typescript.js';

export { Prism };
