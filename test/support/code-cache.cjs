// Preloaded into the projects' processes. Each would compile the same few megabytes of Playwright and of jiti's
// Babel again, so V8's compiled code for them is kept. From Node 22 on, NODE_COMPILE_CACHE does this for all files.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

const BUNDLES = /node_modules.(playwright-core.lib.(core|utils)Bundle\.js|jiti.dist.babel\.cjs)$/;
const FOLDER = path.join(__dirname, '../../node_modules/.cache/test-code');

const compile = Module.prototype._compile;
Module.prototype._compile = function (source, filename, ...rest) {
  if (!BUNDLES.test(filename)) return compile.call(this, source, filename, ...rest);
  const { size, mtimeMs } = fs.statSync(filename);
  const file = path.join(FOLDER, [path.basename(filename), size, mtimeMs, process.version].join('-'));
  const cachedData = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  const script = new vm.Script(Module.wrap(source), { filename, cachedData });
  // At the end, the cache also holds the functions that were compiled on first use.
  if (!cachedData) process.once('exit', () => save(file, script.createCachedData()));
  const parts = [this.exports, Module.createRequire(filename), this, filename, path.dirname(filename)];
  return script.runInThisContext().apply(this.exports, parts);
};

function save(file, data) {
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}`, data);
  fs.renameSync(`${file}.${process.pid}`, file);
}
