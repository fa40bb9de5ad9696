import { createServer } from 'node:http';

createServer((_, response) =>
  response.setHeader('content-type', 'text/html').end('<a href="/linked">A link</a>'),
).listen(Number(process.env.PORT), '127.0.0.1');
