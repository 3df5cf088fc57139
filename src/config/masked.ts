import { MASK } from '../providers/shared/secrets.js';
import { isMap, type Json, mapValues } from '../support/values.js';
import { variableOf } from './environment-value.js';
import type { Settings, StackSettings } from './settings.js';

const SECRET_NAME = /secret|passw|passphrase|token|key|credential|external_?id|certificate|signature/i;

/** Settings fit to show. Only a template says which parameters are secret, so the values of all are masked. */
export function maskedSettings(settings: Settings): Json {
  const { stacks, credentials, locations, parameters, environments: _, ...rest } = settings;
  return JSON.parse(
    JSON.stringify({
      ...mapValues(rest, (value) => shown(value, false)),
      parameters: parameters && mapValues(parameters, (value) => (variableOf(value) === undefined ? MASK : value)),
      credentials: shown(credentials, false),
      locations: locations && mapValues(locations, (location) => shown(location, false)),
      stacks: stacks && mapValues(stacks, (entry) => entry && maskedSettings(entry as StackSettings)),
    }),
  );
}

function shown(value: unknown, secret: boolean): unknown {
  if (typeof value === 'function') return `function ${value.name}`.trim();
  if (value === undefined || variableOf(value) !== undefined) return value;
  if (secret) return MASK;
  if (Array.isArray(value)) return value.map((item) => shown(item, false));
  if (isMap(value)) return mapValues(value, (item, key) => shown(item, SECRET_NAME.test(key)));
  return typeof value === 'string' ? value.replace(/(?<=:\/\/)[^/]*(?=@)/, MASK) : value;
}
