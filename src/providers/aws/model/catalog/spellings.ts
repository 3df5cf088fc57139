import { camelCase, snakeCase } from 'change-case';

/** Words whose capitals do not mark where a word starts, plurals such as `ARNs` among them. */
const ODD_WORDS = /IoT|WAFv2|OAuth|GraphQL|NoSQL|IPv[46]|[GKMT]iB|(ARN|AZ|ID|IP|URI|URL|VPC)s(?![a-z])/g;

function evenWords(name: string): string {
  return name.replace(ODD_WORDS, (word) => word.charAt(0) + word.slice(1).toLowerCase());
}

export function snakeName(name: string): string {
  return snakeCase(evenWords(name));
}

/** The spelling that editors offer for a property or an attribute: `dbName`, `multiAz`, `endpoint.address`. */
export function camelName(key: string): string {
  return key.replace(/\w+/g, (part) => camelCase(evenWords(part), { mergeAmbiguousCharacters: true }));
}

/** The spellings that the declarations accept, that of `camelName` first. The compiler accepts any case. */
export function spellingsOf(key: string): string[] {
  const capitalsKept = key.replace(/(?<=^|\.)[A-Z]([A-Z0-9]*(?![a-z]))?/g, (start) => start.toLowerCase());
  return [...new Set([camelName(key), capitalsKept, key.replace(/\w+/g, snakeName), key])];
}
