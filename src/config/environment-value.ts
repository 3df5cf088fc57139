import { type Place, SparkleError } from '../support/errors.js';
import { isMap } from '../support/values.js';

/** The variable that a value of the form `{ env: NAME }` names. */
export function variableOf(value: unknown): string | undefined {
  return isMap(value) && Object.keys(value).length === 1 && typeof value.env === 'string' ? value.env : undefined;
}

/** The value itself, or that of the variable that it names. `what` is the thing that takes it. */
export function fromEnvironment(value: unknown, what: string, place?: Place): unknown {
  const variable = variableOf(value);
  if (variable === undefined) return value;
  if (Object.hasOwn(process.env, variable)) return process.env[variable];
  throw new SparkleError({
    message: `${what} comes from the environment variable ${variable}, which is not set`,
    place,
    hint: `set ${variable}`,
  });
}
