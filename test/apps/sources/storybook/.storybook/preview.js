import '@fontsource/lora';
import '../src/lib/site.css';

export default { parameters: { layout: 'padded' } };
