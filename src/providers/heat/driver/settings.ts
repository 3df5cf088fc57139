import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readDocument } from '../../../files/document.js';
import { fold, suggest } from '../../../support/names.js';
import { asMap, type JsonMap, own } from '../../../support/values.js';
import type { DriverOptions } from '../../contract/driver.js';
import { readLocation, refuseLocation, type Vocabulary } from '../../shared/location-settings.js';

/** The settings of OpenStack's own clients, with their other spellings. Each may also follow `os` or `openstack`. */
const NAMES = {
  cloud: [],
  authType: [],
  authUrl: ['identityUrl'],
  username: [],
  userId: [],
  password: [],
  userDomainName: [],
  userDomainId: [],
  projectName: ['project', 'tenantName'],
  projectId: ['tenantId'],
  projectDomainName: [],
  projectDomainId: [],
  domainName: ['domain'],
  domainId: ['defaultDomain'],
  applicationCredentialId: [],
  applicationCredentialName: [],
  applicationCredentialSecret: [],
  regionName: ['region'],
  interface: ['endpointType'],
  endpoint: ['orchestrationEndpointOverride'],
  cacert: [],
  cert: [],
  key: [],
  verify: [],
  insecure: [],
} as const;

type Name = keyof typeof NAMES;
export type Settings = Partial<Record<Name, string>>;

const SPELLINGS = Object.fromEntries(
  Object.entries(NAMES).map(([name, others]) => [
    name,
    [name, ...others].flatMap((each) => [each, `os_${each}`, `openstack_${each}`]),
  ]),
) as Record<Name, string[]>;

export const VOCABULARY: Vocabulary<Name> = {
  cloud: 'Heat',
  names: SPELLINGS,
  foreign: /^(aws|azure|google|account$)/,
};

/** A layer that names a project or a user takes the place of all that lower layers say of it. */
const GROUPS: readonly (readonly Name[])[] = [
  ['projectName', 'projectId'],
  ['username', 'userId'],
  ['userDomainName', 'userDomainId'],
  ['projectDomainName', 'projectDomainId'],
];

/**
 * The location's own settings, over those of its cloud in clouds.yaml, or else over the `OS_*` variables.
 * Where a file or the location says how to sign in, only a missing secret is taken from the variables.
 */
export async function readSettings(options: DriverOptions): Promise<Settings> {
  const located = readLocation(options, VOCABULARY);
  if (located.authType === 'none') return located;
  const variables = known(Object.entries(process.env).filter(([name]) => name.startsWith('OS_')));
  const cloud = located.cloud ?? (located.authUrl ? undefined : variables.cloud);
  const { password, applicationCredentialSecret } = variables;
  const base = cloud || located.authUrl ? { password, applicationCredentialSecret } : variables;
  const settings: Settings = { ...base, ...(cloud && (await readCloud(cloud, options))) };
  for (const group of GROUPS) {
    if (group.some((name) => located[name])) for (const name of group) delete settings[name];
  }
  return { ...settings, ...located };
}

function known(entries: readonly [string, unknown][]): Settings {
  const names = Object.keys(NAMES) as Name[];
  return Object.fromEntries(
    entries.flatMap(([key, value]) => {
      const name = names.find((each) => SPELLINGS[each].some((spelling) => fold(spelling) === fold(key)));
      return name && value !== '' && value !== undefined && typeof value !== 'object' ? [[name, String(value)]] : [];
    }),
  );
}

async function readCloud(name: string, options: DriverOptions): Promise<Settings> {
  const [clouds, secure] = [
    await cloudsIn('clouds', 'OS_CLIENT_CONFIG_FILE'),
    await cloudsIn('secure', 'OS_CLIENT_SECURE_FILE'),
  ];
  const entries = [own(clouds, name), own(secure, name)]
    .filter((entry) => entry !== undefined)
    .map((entry) => asMap(entry));
  if (entries.length === 0) {
    const hint =
      suggest(name, Object.keys(clouds)) ?? 'put clouds.yaml here, in ~/.config/openstack or in /etc/openstack';
    refuseLocation(options, `clouds.yaml has no cloud named '${name}'`, hint);
  }
  return known(
    entries.flatMap((entry) => {
      const [region] = Array.isArray(entry.regions) ? entry.regions : [];
      return Object.entries({ region: asMap(region).name ?? region, ...entry, ...asMap(entry.auth) });
    }),
  );
}

/** The clouds in the file that a variable names, or else in the first that is found. */
async function cloudsIn(stem: string, variable: string): Promise<JsonMap> {
  const personal = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'openstack');
  const usual = ['.', personal, '/etc/openstack'].flatMap((folder) =>
    ['yaml', 'yml', 'json'].map((end) => join(folder, `${stem}.${end}`)),
  );
  const named = process.env[variable];
  const file = (named ? [named] : usual).find((candidate) => existsSync(candidate));
  return file === undefined ? {} : asMap(asMap((await readDocument(file)).value).clouds);
}
