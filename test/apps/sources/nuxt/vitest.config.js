export default { test: { include: ['lib/*.test.js'] } };
