export const today = () => new Date().toLocaleDateString('en-US', { dateStyle: 'long' });
