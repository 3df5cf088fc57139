import type { DriverOptions } from '../../contract/driver.js';
import { readLocation, refuseLocation } from '../../shared/location-settings.js';

/** Each setting, with the name that Ruby's sfn has for it, less its `aws_`. */
const NAMES = {
  region: [],
  account: [],
  profile: ['profileName'],
  endpoint: ['apiEndpoint'],
  accessKeyId: [],
  secretAccessKey: [],
  sessionToken: ['stsToken'],
  roleArn: ['stsRoleArn'],
  roleSessionName: ['stsRoleSessionName'],
  externalId: ['stsExternalId'],
  mfaSerial: ['stsSessionTokenSerial'],
  serviceRoleArn: [],
  bucketRegion: [],
} as const;

type Name = keyof typeof NAMES;
export type Settings = Partial<Record<Name, string>>;

const NEEDS: readonly (readonly [Name, Name])[] = [
  ['accessKeyId', 'secretAccessKey'],
  ['secretAccessKey', 'accessKeyId'],
  ['sessionToken', 'accessKeyId'],
  ['mfaSerial', 'roleArn'],
  ['externalId', 'roleArn'],
];

export function readSettings(options: DriverOptions): Settings {
  const settings = readLocation(options, { cloud: 'AWS', names: NAMES, foreign: /^(azure|google)/ });
  for (const [one, other] of NEEDS) {
    if (settings[one] && !settings[other]) refuseLocation(options, `'${one}' needs '${other}' as well`);
  }
  if (settings.endpoint && !(/^https?:\/\//.test(settings.endpoint) && URL.canParse(settings.endpoint))) {
    refuseLocation(options, "'endpoint' must be a URL", 'for example http://localhost:5000');
  }
  return settings;
}
