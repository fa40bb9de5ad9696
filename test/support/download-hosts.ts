// Stand-ins on this machine for the two places from which a browser may come.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { crc32 } from 'node:zlib';
import { afterAll } from 'vitest';

const servers = [];
afterAll(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** `answer` gives the body for a path, or nothing for a 404. */
async function host(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const body = answer(request.url, `http://${request.headers.host}`);
    response.writeHead(body ? 200 : 404, { 'content-length': Buffer.byteLength(body ?? '') }).end(body);
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** For PLAYWRIGHT_DOWNLOAD_HOST. Each of its browsers is a script that starts `browser`. With none, it has no file. */
export function playwrightHost(browser) {
  const names = [
    'chrome-linux64/chrome',
    'chrome-headless-shell-linux64/chrome-headless-shell',
    'ffmpeg-linux',
  ];
  const script = Buffer.from(`#!/bin/sh\nPATH="${process.env.PATH}" exec "${browser}" "$@"\n`);
  return host(() => browser && zipOf(names, script));
}

/** An npm registry with one version of one package. */
export function registryWith(name, version, tarball) {
  const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
  return host((path, origin) => {
    if (path.endsWith('.tgz')) return tarball;
    const manifest = { name, version, dist: { integrity, tarball: `${origin}/${name}/-/package.tgz` } };
    return JSON.stringify({ name, 'dist-tags': { latest: version }, versions: { [version]: manifest } });
  });
}

/** An archive with no compression, in which each name is a program with these bytes. */
function zipOf(names, data) {
  const short = (value) => Buffer.from(Uint16Array.of(value).buffer);
  const long = (value) => Buffer.from(Uint32Array.of(value).buffer);
  const files = [];
  const directory = [];
  for (const name of names.map((one) => Buffer.from(one))) {
    const sizes = [crc32(data), data.length, data.length].map(long);
    const head = [short(10), Buffer.alloc(8), ...sizes, short(name.length), short(0)];
    const place = [Buffer.alloc(6), long(0o100755 * 2 ** 16), long(Buffer.concat(files).length)];
    directory.push(long(0x02014b50), short(0x0314), ...head, ...place, name);
    files.push(long(0x04034b50), ...head, name, data);
  }
  const lengths = [directory, files].map((part) => long(Buffer.concat(part).length));
  const end = [long(0x06054b50), long(0), short(names.length), short(names.length), ...lengths, short(0)];
  return Buffer.concat([...files, ...directory, ...end]);
}
