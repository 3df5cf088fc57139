import { BUILT_IN_LOOKUPS } from '../../../config/lookup-types.js';
import type { Settings } from '../../../config/settings.js';
import { type Place, type Problem, SparkleError } from '../../../support/errors.js';
import { fold, nearest, suggest } from '../../../support/names.js';
import { isMap, type JsonMap, own } from '../../../support/values.js';
import type { Slot } from '../slots.js';

/** A parameter's value that is still to be looked up. */
export class LookupCall {
  constructor(
    /** The map as it was written. A built-in lookup's keys have their documented spelling. */
    readonly map: JsonMap & { readonly lookup: string },
    readonly isBuiltIn: boolean,
  ) {}

  /** How a plan names it, such as `secret 'prod/db', key 'password'`. No other key is shown: it may hold a token. */
  get label(): string {
    const { lookup, name, key } = this.map;
    const quoted = (before: string, value: unknown): string =>
      typeof value === 'string' || typeof value === 'number' ? `${before} '${value}'` : '';
    return `lookup ${lookup}${quoted('', name)}${this.isBuiltIn ? quoted(', key', key) : ''}`;
  }
}

export interface Reading {
  readonly slot: Pick<Slot, 'name' | 'info'>;
  readonly lookups: Settings['lookups'];
  readonly place?: Place;
  warn(problem: Problem): void;
}

const AS_DATA = 'to send this map as data, write { value: MAP }';

/** No cloud with built-in lookups has object parameters, so their names never turn an object into a lookup. */
function namesFor({ slot, lookups = {} }: Reading): string[] {
  return [...(slot.info.kind === 'object' ? [] : Object.keys(BUILT_IN_LOOKUPS)), ...Object.keys(lookups)];
}

/** Whether a value names a lookup that exists. */
export function isLookup(value: unknown, reading: Reading): boolean {
  return isMap(value) && namesFor(reading).includes(value.lookup as string);
}

function holdsLookup(value: unknown, reading: Reading): boolean {
  if (!isMap(value) && !Array.isArray(value)) return false;
  return isLookup(value, reading) || Object.values(value).some((item) => holdsLookup(item, reading));
}

/** The lookup that a value asks for, or undefined if the value is data. It runs and loads nothing. */
export function readLookup(value: unknown, reading: Reading): LookupCall | undefined {
  const { slot, lookups = {}, place, warn } = reading;
  if (!isMap(value) || typeof own(value, 'lookup') !== 'string') {
    const isEscaped = isMap(value) && Object.keys(value).join() === 'value';
    if (!isEscaped && holdsLookup(value, reading)) {
      const message = `a lookup inside the value of '${slot.name}' is not made, and is sent as data`;
      warn({ message, place, hint: "a lookup must be the parameter's whole value" });
    }
    return undefined;
  }
  const map = value as LookupCall['map'];
  const refuse = (what: string, hint?: string): never => {
    throw new SparkleError({ message: `the parameter '${slot.name}' ${what}`, place, hint });
  };
  if (Object.hasOwn(lookups, map.lookup)) {
    const taken = ['stack', 'location'].find((key) => Object.hasOwn(map, key));
    if (taken) refuse(`gives its lookup the key '${taken}', which sfn fills in`, 'use another name for that key');
    return new LookupCall(map, false);
  }

  const known = namesFor(reading);
  const takesObject = slot.info.kind === 'object';
  const keys = known.includes(map.lookup) ? BUILT_IN_LOOKUPS[map.lookup] : undefined;
  if (keys) {
    if (map.lookup === 'secret' && !slot.info.secret) throw new SparkleError({ ...notSecret(slot, 'a secret'), place });
    return new LookupCall(builtInMap(map, keys, refuse), true);
  }

  const looksLikeLookup =
    Object.hasOwn(map, 'name') ||
    Object.keys(map).length === 1 ||
    /[/\\]|\.[cm]?[jt]s$/.test(map.lookup) ||
    nearest(map.lookup, known) !== undefined;
  const hint = [suggest(map.lookup, known), "name your own under 'lookups' in the configuration", AS_DATA]
    .filter(Boolean)
    .join('\n');
  if (!takesObject && (looksLikeLookup || slot.info.secret)) refuse(`names an unknown lookup, '${map.lookup}'`, hint);
  if (!takesObject || looksLikeLookup) {
    const message = `the map given for '${slot.name}' is sent as data, since its 'lookup' is not a configured one`;
    warn({ message, place, hint });
  }
  return undefined;
}

export function notSecret({ name }: Pick<Slot, 'name'>, what: string): Problem {
  return {
    message: `the parameter '${name}' is not secret, so it cannot take ${what}`,
    hint: 'declare it with noEcho: true; the cloud shows the value of any other parameter',
  };
}

function builtInMap(
  { lookup, ...rest }: LookupCall['map'],
  keys: readonly string[],
  refuse: (what: string, hint?: string) => never,
): LookupCall['map'] {
  const map: JsonMap = {};
  for (const [typed, value] of Object.entries(rest)) {
    const key = keys.find((each) => fold(each) === fold(typed));
    if (!key) return refuse(`gives the lookup ${lookup} an unknown key, '${typed}'`, suggest(typed, keys));
    const text = typeof value === 'number' ? String(value) : value;
    if (typeof text !== 'string' || text.trim() === '')
      refuse(`gives the lookup ${lookup} a '${typed}' that is not text`);
    map[key] = text;
  }
  if (map.name === undefined) refuse(`gives the lookup ${lookup} no name`, `write { lookup: ${lookup}, name: NAME }`);
  return { lookup, ...map };
}
