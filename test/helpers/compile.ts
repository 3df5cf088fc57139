import { compile, SparkleError, template } from 'sparkleformation';

// An empty folder, so that the example project's blocks stay out of the way.
const nowhere = new URL('.', import.meta.url).pathname;

/** Compiles a body or a definition that is written in the test itself. */
export const build = (body, options = {}) =>
  compile(typeof body === 'function' ? template('main', body) : body, { baseDirectory: nowhere, ...options });

export const documentOf = async (body, options = {}) => (await build(body, options)).document;

/** The error that a compile must fail with. */
export async function failure(compiling) {
  const outcome = await compiling.catch((error) => error);
  if (outcome instanceof SparkleError) return outcome;
  throw outcome instanceof Error ? outcome : new Error('the compile did not fail');
}

export const errorOf = async (body, options = {}) => (await failure(build(body, options))).message;
