import { fold } from '../support/names.js';
import { isMap, type Json, mapValues, own } from '../support/values.js';
import { MASK } from '../values/secrets.js';
import { variableOf } from './environment-value.js';
import { BUILT_IN_LOOKUPS } from './lookup-types.js';
import type { Settings, StackSettings } from './settings.js';

const SECRET_NAME = /secret|passw|passphrase|token|key|credential|external_?id|certificate|signature/i;

/** Settings fit to show. Only a template says which parameters are secret, so the values of all are masked. */
export function maskedSettings(settings: Settings, known: Settings['lookups'] = settings.lookups): Json {
  const { stacks, credentials, locations, lookups, parameters, environments: _, ...rest } = settings;
  return JSON.parse(
    JSON.stringify({
      ...mapValues(rest, (value) => shown(value, false)),
      parameters: parameters && mapValues(parameters, (value) => shownParameter(value, known)),
      lookups: lookups && mapValues(lookups, (entry) => shown(entry, false)),
      credentials: shown(credentials, false),
      locations: locations && mapValues(locations, (location) => shown(location, false)),
      stacks: stacks && mapValues(stacks, (entry) => entry && maskedSettings(entry as StackSettings, known)),
    }),
  );
}

/** Where a value comes from is shown. The other keys of your own lookup are masked, since one may be a token. */
function shownParameter(value: unknown, lookups: Settings['lookups'] = {}): unknown {
  if (variableOf(value) !== undefined) return value;
  if (!isMap(value) || typeof value.lookup !== 'string') return MASK;
  const keys = Object.hasOwn(lookups, value.lookup) ? ['name'] : own(BUILT_IN_LOOKUPS, value.lookup);
  if (!keys) return MASK;
  return mapValues(value, (item, key) => (['lookup', ...keys].some((each) => fold(each) === fold(key)) ? item : MASK));
}

function shown(value: unknown, secret: boolean): unknown {
  if (typeof value === 'function') return `function ${value.name}`.trim();
  if (value === undefined || variableOf(value) !== undefined) return value;
  if (secret) return MASK;
  if (Array.isArray(value)) return value.map((item) => shown(item, false));
  if (isMap(value)) return mapValues(value, (item, key) => shown(item, SECRET_NAME.test(key)));
  return typeof value === 'string' ? value.replace(/(?<=:\/\/)[^/]*(?=@)/, MASK) : value;
}
