import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { codeOf, messageOf, SparkleError } from '../support/errors.js';
import { loadProblems } from './modules/problems.js';
import { modules, runModule, tried } from './modules/run.js';

export type Exports = Readonly<Record<string, unknown>>;

/** What only a real ES module can do: await at its top level, or import a package that does. */
const NEEDS_HOOKS = ['ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM'];

/** Runs a user's TypeScript or JavaScript file, once, and gives its exports. */
export async function loadModule(file: string): Promise<Exports> {
  try {
    return asExports(await loadEitherWay(realpathSync.native(file)));
  } catch (error) {
    throw new SparkleError(loadProblems(error, file), { cause: error });
  }
}

/** The users' files that have been run, those that they import included. */
export function loadedFiles(): string[] {
  return [...tried];
}

/** Makes later loads read the files afresh. */
export function forgetModules(): void {
  modules.clear();
}

async function loadEitherWay(file: string): Promise<unknown> {
  try {
    return runModule(file);
  } catch (error) {
    // tsx's ES module hooks take several times longer to start, so they come second.
    if (!NEEDS_HOOKS.includes(codeOf(error) ?? '') && !messageOf(error).includes('Top-level await')) throw error;
    const { importWithHooks } = await import('./modules/hooks.js');
    return importWithHooks(pathToFileURL(file).href);
  }
}

/** `module.exports = template(…)` is a default export too. */
function asExports(loaded: unknown): Exports {
  const named = loaded as Record<string, unknown> | null | undefined;
  return named?.__esModule || named?.default ? { ...named } : { ...named, default: loaded };
}
