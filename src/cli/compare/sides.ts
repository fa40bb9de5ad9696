// What `routeproof compare` makes of its two words.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { exactCommit } from '../../base/base-commit.js';
import { buildCommit, checkoutVariables } from '../../base/build-commit.js';
import { commitSide, folderSide, urlSide, type Side } from '../../base/plan-base.js';
import { againstOf } from '../../config/against.js';
import { buildCommandOf } from '../../config/package-manager.js';
import { resolveConfig } from '../../config/resolve.js';
import type { Config, ResolvedConfig } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { chooseSite } from '../init/site-config.js';

/** For a ref: how to build it, and the folder that this makes. */
export interface BuildWishes {
  build?: string;
  dir?: string;
}

/** `config` may name no site. Its secrets go to a URL only if that is its own site's. */
export async function sideOf(word: string, config: ResolvedConfig, wishes: BuildWishes): Promise<Side> {
  const given = againstOf(word, process.cwd());
  if ('url' in given) {
    const own = config.baseUrl ?? config.webServer?.url;
    const isOwn =
      own !== undefined && URL.canParse(given.url) && new URL(own).origin === new URL(given.url).origin;
    return urlSide(config, isOwn ? { ...given, headers: config.headers, auth: config.auth } : given);
  }
  if ('dir' in given) return withGuesses(folderSide(config, given));

  const { homeFolder, pin } = config;
  const commit = await exactCommit(homeFolder, given.ref);
  if (wishes.dir) {
    const serve = { ...config.serve, dir: path.resolve(wishes.dir) };
    return withGuesses(
      await commitSide({ ...config, baseUrl: undefined, webServer: undefined, serve }, commit, wishes),
    );
  }
  if (config.serve ?? config.webServer) return commitSide(config, commit, { ...config.against, ...wishes });

  const siteIn = (home: string): Config => {
    try {
      return chooseSite(home, 'build').config;
    } catch {
      throw new RouteproofError(`Cannot tell how to serve ${commit.label}.`, {
        remedy: 'Give the command that builds it as --build, and the folder that this makes as --dir.',
      });
    }
  };
  const { home, trees } = await buildCommit(commit, homeFolder, {
    pin,
    build: wishes.build ?? buildCommandOf,
  });
  const { serve, webServer, discover } = siteIn(home);
  const site = {
    baseUrl: undefined,
    discover: config.discover ?? discover,
    serve: serve && { ...serve, build: undefined },
    webServer: webServer && {
      ...webServer,
      command: webServer.command.replace(/^.* && /, ''),
      env: checkoutVariables(trees, webServer.env),
    },
  };
  return {
    kind: 'checkout',
    label: commit.label,
    config: resolveConfig({ ...config, ...site, against: undefined }, home),
  };
}

/** A folder with one page that loads a script is taken for a single-page app, and crawled. */
function withGuesses(side: Side): Side {
  const { serve, discover, routes } = side.config;
  if (!serve || serve.spa !== undefined) return side;
  const pages = globSync('**/*.html', { cwd: serve.dir, ignore: ['**/node_modules/**', '{200,404}.html'] });
  if (
    pages.join() !== 'index.html' ||
    !/<script[^<>]+src/i.test(readFileSync(path.join(serve.dir, 'index.html'), 'latin1'))
  )
    return side;
  return {
    ...side,
    config: {
      ...side.config,
      serve: { ...serve, spa: true },
      discover: discover ?? (routes ? undefined : {}),
    },
  };
}
