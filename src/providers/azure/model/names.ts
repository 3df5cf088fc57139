// The names that Azure's services take for their resources.
import { own } from '../../../support/values.js';
import { specOf } from './catalog/spec.js';

export interface NameRule {
  /** What the last part of a name must match. */
  readonly form: RegExp;
  readonly words: string;
  /** Whether Azure certainly refuses any other name. The patterns in the SDKs are often stricter than the services. */
  readonly certain: boolean;
}

const GUID = /^\{?[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\}?$/i;

const GUID_TYPES: ReadonlySet<string> = new Set([
  'microsoft.authorization/roleassignments',
  'microsoft.authorization/roledefinitions',
  'microsoft.automation/automationaccounts/jobschedules',
  'microsoft.documentdb/databaseaccounts/sqlroleassignments',
  'microsoft.documentdb/databaseaccounts/sqlroledefinitions',
  'microsoft.insights/workbooks',
]);

const rule = (form: RegExp, words: string, certain = true): NameRule => ({ form, words, certain });

const NETWORK_NAME = rule(
  /^[a-z0-9]([\w.-]{0,78}\w)?$/i,
  "up to 80 letters, digits, '_', '.' and '-', starting with a letter or digit",
);

/** By type, in lower case. */
const DOCUMENTED: Readonly<Record<string, NameRule>> = {
  'microsoft.storage/storageaccounts': rule(/^[a-z0-9]{3,24}$/, '3 to 24 lower-case letters and digits'),
  'microsoft.storage/storageaccounts/blobservices/containers': rule(
    /^(\$\w+|(?!.*--)[a-z0-9][a-z0-9-]{1,61}[a-z0-9])$/,
    '3 to 63 lower-case letters, digits and single hyphens',
  ),
  'microsoft.keyvault/vaults': rule(
    /^(?!.*--)[a-z][a-z0-9-]{1,22}[a-z0-9]$/i,
    '3 to 24 letters, digits and single hyphens, starting with a letter',
  ),
  'microsoft.containerregistry/registries': rule(/^[a-z0-9]{5,50}$/i, '5 to 50 letters and digits'),
  'microsoft.sql/servers': rule(
    /^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/,
    'up to 63 lower-case letters, digits and hyphens',
    false,
  ),
  'microsoft.documentdb/databaseaccounts': rule(
    /^[a-z0-9][a-z0-9-]{2,49}$/,
    '3 to 50 lower-case letters, digits and hyphens',
  ),
  'microsoft.eventhub/namespaces': rule(
    /^[a-z][a-z0-9-]{4,48}[a-z0-9]$/i,
    '6 to 50 letters, digits and hyphens, starting with a letter',
    false,
  ),
  'microsoft.network/virtualnetworks': NETWORK_NAME,
  'microsoft.network/virtualnetworks/subnets': NETWORK_NAME,
  'microsoft.network/networkinterfaces': NETWORK_NAME,
  'microsoft.network/networksecuritygroups': NETWORK_NAME,
  'microsoft.network/publicipaddresses': NETWORK_NAME,
  'microsoft.resources/deployments': rule(/^[-\w.()]{1,64}$/, "up to 64 letters, digits, '-', '_', '.' and brackets"),
};

/** Whether the rule for a type's names comes from Azure's documentation, and not from the catalog. */
export function isDocumented(type: string): boolean {
  return Object.hasOwn(DOCUMENTED, type.toLowerCase());
}

export function isNamedByGuid(type: string): boolean {
  return GUID_TYPES.has(type.toLowerCase());
}

export function isGuid(name: string): boolean {
  return GUID.test(name);
}

/** The name of a type that allows only one. */
export function fixedName(type: string): string | undefined {
  const names = specOf(type)?.names;
  return names?.length === 1 ? names[0] : undefined;
}

export function nameRuleOf(type: string): NameRule | undefined {
  const documented = own(DOCUMENTED, type.toLowerCase());
  if (documented) return documented;
  if (isNamedByGuid(type)) return rule(GUID, 'a GUID, such as t.fn.guid(…) gives', /\/roleassignments$/i.test(type));
  const { names, namePattern, minNameLength: least = 1, maxNameLength: most } = specOf(type) ?? {};
  // Some services, such as SQL, take any name in place of the fixed one. Storage does not.
  if (names)
    return rule(
      new RegExp(`^(${names.join('|')})$`, 'i'),
      names.map((name) => `'${name}'`).join(' or '),
      /^Microsoft\.Storage\//i.test(type),
    );
  if (namePattern === undefined && most === undefined) return undefined;
  const length = most === undefined ? 'text' : `${least} to ${most} characters`;
  const form = new RegExp(
    `^(?=.{${least},${most ?? ''}}$).*?(?:${namePattern ?? ''})`,
    namePattern?.includes('\\p{') ? 'u' : '',
  );
  return rule(form, namePattern === undefined ? length : `${length} matching ${namePattern}`, false);
}
