// Asks a build what it offers, from outside: by loading it, by its --help, and by its declarations.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const MODES = { import: 'mts', require: 'cts' };

export function entryPointsOf(root) {
  const { exports } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  return Object.keys(exports)
    .filter((entry) => !entry.endsWith('.json'))
    .map((entry) => path.posix.join('routeproof', entry));
}

/** Lines such as `require routeproof/plugins slackPlugin: function`, of the build that is installed in `site`. */
export async function runtimeExports(site, entries) {
  site.write({
    'exports.mjs': `
      import fs from 'node:fs';
      import { createRequire } from 'node:module';
      const loaders = { import: (entry) => import(entry), require: createRequire(import.meta.url) };
      const lines = [];
      for (const [mode, load] of Object.entries(loaders)) {
        for (const entry of ${JSON.stringify(entries)}) {
          const whole = await load(entry);
          lines.push(mode + ' ' + entry + ': ' + typeof whole);
          for (const [name, value] of Object.entries(whole))
            if (!['__esModule', 'module.exports'].includes(name)) lines.push(mode + ' ' + entry + ' ' + name + ': ' + typeof value);
        }
      }
      fs.writeFileSync('exports.json', JSON.stringify(lines));`,
  });
  await site.passes('node exports.mjs');
  return JSON.parse(site.read('exports.json'));
}

/** Lines such as `merge` and `merge --out`, of the build that is installed in `site`. */
export async function commandsAndFlags(site) {
  const namesIn = async (line, pattern) =>
    [...(await site.passes(line)).stdout.matchAll(pattern)].map(([, name]) => name);
  const lines = [];
  for (const command of await namesIn('routeproof --help', /^ {2}([a-z][\w-]*) {2}/gm)) {
    const flags = await namesIn(`routeproof ${command} --help`, /^ +(?:-\w, )?(--[\w-]+)/gm);
    lines.push(command, ...flags.filter((flag) => flag !== '--help').map((flag) => `${command} ${flag}`));
  }
  return lines;
}

/** Reads the declarations of the build that is installed in `site`, beside the program in its tsconfig.json. */
export function declarationsOf(site, entries) {
  const dist = fs.realpathSync(path.join(site.home, 'node_modules/routeproof/dist'));
  const { config } = ts.readConfigFile(path.join(site.home, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, site.home);
  const probeOf = (mode) => `source/probe.${MODES[mode]}`;
  const modes = Object.keys(MODES);
  for (const mode of modes)
    site.write({ [probeOf(mode)]: entries.map((entry) => `import {} from '${entry}';`).join('\n') });
  const program = ts.createProgram(
    [...fileNames, ...modes.map((mode) => path.join(site.home, probeOf(mode)))],
    options,
  );
  for (const mode of modes) site.remove(probeOf(mode));
  const checker = program.getTypeChecker();
  const sources = fileNames.map((file) => program.getSourceFile(file));

  const exported = modes.flatMap((mode) =>
    program.getSourceFile(path.join(site.home, probeOf(mode))).statements.flatMap(({ moduleSpecifier }) => {
      const module = checker.getSymbolAtLocation(moduleSpecifier);
      if (!module) throw new Error(`${moduleSpecifier.text} has no declarations for ${mode}.`);
      return checker.getExportsOfModule(module).map((named) => {
        const symbol = named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
        const isValue = Boolean(symbol.flags & ts.SymbolFlags.Value);
        const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
        return { mode, entry: moduleSpecifier.text, name: named.name, isValue, type };
      });
    }),
  );

  const membersOf = (type) => (type.isUnion() ? type.types : [type]);
  const canBeExtended = (type) =>
    type.isIntersection() ? type.types.every(canBeExtended) : Boolean(type.flags & ts.TypeFlags.Object);
  const parametersOf = (type) =>
    type
      .getCallSignatures()
      .flatMap(({ parameters }) => parameters.map((parameter) => checker.getTypeOfSymbol(parameter)));
  // A key of a Record has no declaration. Those of Playwright's and Node's types are not ours to keep.
  const isOwn = ({ declarations = [] }) =>
    declarations.every((node) => path.resolve(node.getSourceFile().fileName).startsWith(dist));

  /** The keys in a type at every depth, and the words that they may be set to. */
  function keysIn(whole, at, above = []) {
    return membersOf(whole).flatMap((type) => {
      if (type.isStringLiteral()) return { path: `${at} = '${type.value}'` };
      if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || above.includes(type))
        return [];
      const inside = (inner, innerAt) => (inner ? keysIn(inner, innerAt, [...above, type]) : []);
      if (checker.isArrayLikeType(type)) return inside(type.getNumberIndexType(), `${at}[]`);
      return [
        ...inside(type.getStringIndexType(), `${at}.*`),
        ...type
          .getProperties()
          .filter((symbol) => isOwn(symbol) && !symbol.name.startsWith('__@'))
          .flatMap((symbol) => [
            { path: `${at}.${symbol.name}`, symbol },
            ...inside(checker.getTypeOfSymbol(symbol), `${at}.${symbol.name}`),
          ]),
      ];
    });
  }
  const argumentKeys = ({ name, type }) =>
    parametersOf(type).flatMap((parameter) => keysIn(parameter, `${name}()`));

  const imports = new Set();
  const writtenKeys = new Set();
  function visit(node) {
    if (ts.isImportDeclaration(node)) {
      const { name, namedBindings } = node.importClause ?? {};
      const names = (namedBindings?.elements ?? []).map(
        (element) => (element.propertyName ?? element.name).text,
      );
      for (const imported of name ? ['default', ...names] : names)
        imports.add(`${node.moduleSpecifier.text} ${imported}`);
    }
    const expected = ts.isObjectLiteralExpression(node) && checker.getContextualType(node);
    for (const type of expected ? membersOf(expected) : [])
      for (const { name } of node.properties) if (name?.text) writtenKeys.add(type.getProperty(name.text));
    ts.forEachChild(node, visit);
  }

  return {
    /** Every export with its keys and fields, such as `import routeproof Config.serve.dir`. */
    offered: () =>
      exported.flatMap(({ mode, entry, name, isValue, type }) =>
        [
          `${name}: ${isValue ? 'value' : 'type'}`,
          ...(!isValue && canBeExtended(type) ? [`${name}: an interface can extend it`] : []),
          ...[...keysIn(type, name), ...argumentKeys({ name, type })].map((key) => key.path),
        ].map((line) => `${mode} ${entry} ${line}`),
      ),

    /**
     * What the program leaves out: the exports that it does not import, and the keys that it does not write.
     * The keys are those of the functions' arguments, such as the config, and of the types named `…Options`.
     */
    omitted(runtime) {
      sources.forEach(visit);
      const imported = exported.filter(({ mode }) => mode === 'import');
      const names = [
        ...imported.map(({ entry, name }) => `${entry} ${name}`),
        ...runtime.flatMap((line) => /^import (\S+ \S+):/.exec(line)?.[1] ?? []),
      ];
      const keys = imported
        .flatMap((item) =>
          item.name.endsWith('Options') ? keysIn(item.type, item.name) : argumentKeys(item),
        )
        .filter(({ symbol }) => symbol && !writtenKeys.has(symbol));
      return [...new Set([...names.filter((name) => !imports.has(name)), ...keys.map((key) => key.path)])];
    },

    errors: () =>
      sources
        .flatMap((source) => program.getSemanticDiagnostics(source))
        .map((error) => ts.formatDiagnostic(error, ts.createCompilerHost(options))),
  };
}
