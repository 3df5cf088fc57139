import type { DriverOptions } from '../../contract/driver.js';
import { checkTokenEndpoint, readLocation, type Vocabulary } from '../../shared/location-settings.js';

const NAMES = { project: [], keyFile: [], accessToken: [], endpoint: [], createPolicy: [], deletePolicy: [] } as const;
const CHOICES = { createPolicy: ['CREATE_OR_ACQUIRE', 'CREATE', 'ACQUIRE'], deletePolicy: ['DELETE', 'ABANDON'] };
/** A deployment is global, so it has no region. */
const FOREIGN = /^(region$|account$|aws|azure)/;

type Name = keyof typeof NAMES;
export type Settings = Partial<Record<Name, string>>;

export const VOCABULARY: Vocabulary<Name> = { cloud: 'Google', names: NAMES, choices: CHOICES, foreign: FOREIGN };

export function readSettings(options: DriverOptions): Settings {
  const settings = readLocation(options, VOCABULARY);
  if (settings.endpoint !== undefined) checkTokenEndpoint(options, settings.endpoint);
  return settings;
}
