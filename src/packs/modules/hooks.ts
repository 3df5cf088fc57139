import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../files/package-root.js';

const library = JSON.stringify(pathToFileURL(packagePath('dist/lib/index.js')).href);
const hook = `export const resolve = (specifier, context, next) =>
  specifier === 'sparkleformation' && context.parentURL?.includes('tsx-namespace')
    ? { url: ${library}, shortCircuit: true }
    : next(specifier, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);

/** Loads a user's file as a real ES module, for top-level await. */
export async function importWithHooks(url: string): Promise<unknown> {
  // Its CommonJS build cannot find its own hooks, so this must stay a real import.
  const { tsImport } = await import('tsx/esm/api');
  return tsImport(url, url);
}
