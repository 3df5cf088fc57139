import type { DriverOptions } from '../../../contract/driver.js';
import { readLocation, refuseLocation, type Vocabulary } from '../../../shared/location-settings.js';

/** Each setting, with its other spellings. Those of Ruby's sfn are listed without their `aws_`. */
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
  bucketOwner: ['expectedBucketOwner'],
  bucketKmsKeyId: ['kmsKeyId', 'bucketKmsKey'],
  method: [],
} as const;

const METHODS = ['change-set', 'direct'] as const;

type Name = keyof typeof NAMES;

/** `change-set` plans and deploys through a change set. `direct` compares templates, and calls CreateStack or UpdateStack. */
export type Method = (typeof METHODS)[number];
export type Settings = Partial<Record<Name, string>> & { readonly method?: Method };

const REQUIRED_TOGETHER: readonly (readonly [Name, Name])[] = [
  ['accessKeyId', 'secretAccessKey'],
  ['secretAccessKey', 'accessKeyId'],
  ['sessionToken', 'accessKeyId'],
  ['mfaSerial', 'roleArn'],
  ['externalId', 'roleArn'],
];

export const VOCABULARY: Vocabulary<Name> = {
  cloud: 'AWS',
  names: NAMES,
  choices: { method: METHODS },
  foreign: /^(azure|google)/,
};

export function readSettings(options: DriverOptions): Settings {
  const settings = readLocation(options, VOCABULARY);
  for (const [one, other] of REQUIRED_TOGETHER) {
    if (settings[one] && !settings[other]) refuseLocation(options, `'${one}' needs '${other}' as well`);
  }
  if (settings.endpoint && !(/^https?:\/\//.test(settings.endpoint) && URL.canParse(settings.endpoint))) {
    refuseLocation(options, "'endpoint' must be a URL", 'for example http://localhost:5000');
  }
  if (settings.bucketOwner && !/^\d{12}$/.test(settings.bucketOwner)) {
    const hint = "write the account's 12 digits, in quotes if they start with 0";
    refuseLocation(options, `'bucket_owner' cannot be '${settings.bucketOwner}'`, hint);
  }
  return settings as Settings;
}
