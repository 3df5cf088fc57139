import { problemsOf } from '../../../config/callbacks.js';
import type { Configuration } from '../../../config/load.js';
import type { Lookup, LookupRequest } from '../../../config/lookup-types.js';
import { moduleFile } from '../../../config/module-path.js';
import { ModuleGraph } from '../../../packs/modules/graph.js';
import { SparkleError } from '../../../support/errors.js';
import { fold } from '../../../support/names.js';
import { isMap, type Json, own } from '../../../support/values.js';
import type { Answer } from './answer.js';

/** Runs one of the configuration's lookups. Its module is loaded only now. */
export async function runOwnLookup(configuration: Configuration, request: LookupRequest): Promise<Answer> {
  try {
    const lookup = await load(configuration, request.lookup);
    return answerOf(await lookup(structuredClone(request)));
  } catch (error) {
    const [{ message, place, hint } = { message: 'it threw an error' }] = problemsOf(error);
    return { failure: message, thrownAt: place, hint };
  }
}

async function load(configuration: Configuration, name: string): Promise<Lookup> {
  const { settings, modules = new ModuleGraph() } = configuration;
  const entry = own(settings.lookups ?? {}, name) as Lookup | string;
  if (typeof entry === 'function') return entry;
  const file = moduleFile(configuration, entry, 'lookup');
  const exports = await modules.load(file);
  const all = Object.entries({ ...(isMap(exports.default) && exports.default), ...exports });
  const named = all.filter(([key]) => fold(key) === fold(name)).map(([, value]) => value);
  const found = [...named, exports.default].find((value) => typeof value === 'function');
  if (found) return found as Lookup;
  throw new SparkleError({
    message: 'its module exports no lookup',
    place: { file },
    hint: `export a function named ${name}, or a default one`,
  });
}

/** No message shows the result, which may be a secret. */
function answerOf(result: unknown): Answer {
  const hint = 'return a value, or { value, secret: true }';
  const isWrapped = isMap(result) && (Object.hasOwn(result, 'secret') || Object.keys(result).join() === 'value');
  const { value, secret = false } = isWrapped ? result : { value: result };
  if (typeof secret !== 'boolean') return { failure: "its 'secret' is neither true nor false", hint };
  if (value === undefined || value === null) return { failure: 'it gave no value', hint };
  if (!isData(value))
    return { failure: 'it gave something other than text, a number, a boolean, a list or a map', hint };
  return { value, secret };
}

function isData(value: unknown, above: readonly unknown[] = []): value is Json {
  if (!Array.isArray(value) && !isMap(value)) {
    return value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);
  }
  return !above.includes(value) && Object.values(value).every((item) => isData(item, [...above, value]));
}
