export const readingTime = (words) => Math.ceil(words / 200);
