import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { messageOf, SparkleError } from '../../support/errors.js';

/** Gives the paths to try for an import, by the `paths` and `baseUrl` of a tsconfig.json. */
type Matcher = (request: string) => string[];

/** The tsconfig.json nearest to each importing file. Each is read once. */
export class Tsconfigs {
  private readonly matchers = new Map<string, Matcher | undefined>();

  /** The paths that an import may stand for. */
  pathsFor(request: string, from: string): string[] {
    return this.matcherIn(dirname(from))?.(request) ?? [];
  }

  /** The search stops at node_modules, so that a project's aliases never change what an installed pack imports. */
  private matcherIn(folder: string): Matcher | undefined {
    if (basename(folder) === 'node_modules') return () => [];
    if (!this.matchers.has(folder)) {
      const file = join(folder, 'tsconfig.json');
      if (existsSync(file)) this.matchers.set(folder, readMatcher(file));
      else if (dirname(folder) !== folder) this.matchers.set(folder, this.matcherIn(dirname(folder)));
    }
    return this.matchers.get(folder);
  }
}

function readMatcher(file: string): Matcher {
  // Most have no aliases, and then the parser need not be loaded.
  if (!/"(paths|baseUrl|extends)"/.test(readFileSync(file, 'utf8'))) return () => [];
  const library = createRequire(import.meta.url)('get-tsconfig') as typeof import('get-tsconfig');
  try {
    return library.createPathsMatcher({ path: file, config: library.parseTsconfig(file) }) ?? (() => []);
  } catch (error) {
    // An installed pack often extends a file that was not published with it, and needs none of its aliases.
    return (request) => {
      if (isInstalled(request, file)) return [];
      throw new SparkleError({
        message: `cannot resolve '${request}' with this tsconfig.json: ${messageOf(error)}`,
        place: { file },
        hint: 'correct its extends, baseUrl or paths',
      });
    };
  }
}

function isInstalled(request: string, from: string): boolean {
  const name = /^(@[^/]+\/)?[^/]+/.exec(request)?.[0] ?? request;
  const folders = createRequire(from).resolve.paths(request) ?? [];
  return request.startsWith('#') || folders.some((folder) => existsSync(join(folder, name)));
}
