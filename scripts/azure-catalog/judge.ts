// Judges the catalog against Microsoft's schemas. Every property of every built-in type is written in snake_case,
// compiled, and compared with the schema's spelling and place. The keys of maps must not change.
// The schemas are never a source: no name that this script prints may be copied into the catalog or its scripts.
//
// Usage: npm run judge:azure -- FOLDER
// FOLDER holds files of Azure/azure-resource-manager-schemas, and an index.json that says where each type is defined:
//   { "Microsoft.Storage/storageAccounts": { "file": "storage.json", "at": ["resourceDefinitions", "storageAccounts"] } }
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { snakeCase } from 'change-case';
import type { Loose } from '../../src/dsl/types/values.js';
import { compile, template } from '../../src/index.js';
import { checkProperties } from '../../src/providers/azure/model/catalog/conformance.js';
import { specOf } from '../../src/providers/azure/model/catalog/spec.js';
import { asList, asMap, isMap, type Json, type JsonMap } from '../../src/support/values.js';
import { samplesOf } from './schema-samples.js';

const REQUIRED_SHARE = 0.99;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('give the folder of the schemas');
const read = (file: string): Loose => JSON.parse(readFileSync(join(folder, file), 'utf8'));

function inSnakeCase(value: Json): Json {
  if (Array.isArray(value)) return value.map(inSnakeCase);
  if (!isMap(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [snakeCase(key), inSnakeCase(item)]));
}

/** A dynamic's config: flat, but for the properties that share a name with one of the resource's own keys. */
function configOf(sample: JsonMap, ownKeys: readonly string[]): JsonMap {
  const { properties, ...config } = asMap(inSnakeCase(sample));
  if (!isMap(properties)) return properties === undefined ? config : { ...config, properties };
  const shared: JsonMap = {};
  for (const [key, value] of Object.entries(properties)) (ownKeys.includes(key) ? shared : config)[key] = value;
  return { ...config, properties: shared };
}

/** The paths at which `actual` lacks a key of `expected`. */
function missingKeys(expected: Json, actual: Json | undefined, path: string): string[] {
  if (Array.isArray(expected))
    return expected.flatMap((item, index) => missingKeys(item, asList(actual)[index], `${path}[]`));
  return Object.entries(asMap(expected)).flatMap(([key, item]) =>
    Object.hasOwn(asMap(actual), key) ? missingKeys(item, asMap(actual)[key], `${path}.${key}`) : [`${path}.${key}`],
  );
}

const baseDirectory = mkdtempSync(join(tmpdir(), 'sfn-judge-'));
mkdirSync(join(baseDirectory, 'sparkleformation'));
const index = Object.entries<{ file: string; at: string[] }>(read('index.json'));
const tally = { right: 0, complete: 0, falseAlarms: 0 };
for (const [type, { file, at }] of index) {
  const schemas = read(file);
  const samples = samplesOf(
    at.reduce((held, key) => held[key], schemas),
    schemas,
  );
  const ownKeys = ['name', ...samples.flatMap(Object.keys).map((key) => snakeCase(key))];
  const definition = template('judged', { provider: 'azure' }, (t) => {
    for (const [number, sample] of samples.entries()) t.dynamic(type, `sample${number}`, configOf(sample, ownKeys));
  });
  const { document, warnings } = await compile(definition, { baseDirectory });
  const wrong = new Set(missingKeys(samples, document.resources, ''));
  const names = new Set(samples.flatMap(({ name }) => (name === undefined ? [] : String(name).toLowerCase())));
  const [only = ''] = names;
  if (names.size === 1 && only !== 'some text' && !specOf(type)?.names?.some((name) => name.toLowerCase() === only))
    wrong.add('[].name');
  if (wrong.size === 0) tally.right++;
  else console.log(`wrong    ${type}: ${[...wrong].map((path) => path.slice(3)).join(' ')}`);

  // The types reject a key that the catalog lacks wherever it claims to be complete, so there it must lack none.
  const unknown = new Set(
    warnings.flatMap(({ message }) => /^'(.*?)' is not a (property|key)/.exec(message)?.[1] ?? []),
  );
  for (const resource of asList(document.resources)) {
    for (const { message } of checkProperties(type, asMap(resource), [])) {
      const choice = /^('.*') is not a known choice/.exec(message)?.[1];
      if (choice !== undefined && choice !== "'some text'") unknown.add(choice);
    }
  }
  if (specOf(type)?.complete) tally.complete++;
  if (unknown.size === 0) continue;
  tally.falseAlarms++;
  console.log(`unknown  ${type}: ${[...unknown].join(' ')}`);
}
rmSync(baseDirectory, { recursive: true });

console.log(`${tally.right} of ${index.length} types come out right`);
console.log(
  `${tally.complete} claim to be complete; ${tally.falseAlarms} warn about a key or a choice that their schema has`,
);
process.exitCode = tally.right < index.length * REQUIRED_SHARE || tally.falseAlarms > 0 ? 1 : 0;
