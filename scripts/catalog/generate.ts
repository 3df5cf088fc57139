// Builds the catalog of AWS types: shards that are read at run time, and declarations for editors and tsc.
// With --pin, it also pins the short names that are new.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/files/package-root.js';
import {
  IAM_OPERATIONS,
  IAM_SERVICES,
  shardOfPolicy,
  shardOfService,
} from '../../src/providers/aws/model/catalog/iam.js';
import { formatShard, shardOf, shardOfName, TYPES } from '../../src/providers/aws/model/catalog/shards.js';
import { IAM_PACKAGES, iamLicences, readActions, readManagedPolicies } from './iam.js';
import { PREFIXES, readOperations } from './iam-names.js';
import { formatPins, PINS_FILE, readPins, resolveNames } from './pins.js';

const SHARDS = packagePath('dist/catalog');
const DECLARATIONS = packagePath('src/providers/aws/model/catalog/generated');
const STAMP = 'inputs.sha256';

function hashInputs(): string {
  const hash = createHash('sha256');
  for (const folder of ['scripts/catalog', 'src/providers/aws/model/catalog']) {
    const files = readdirSync(packagePath(folder)).filter((name) => name.includes('.'));
    for (const name of files.sort()) hash.update(readFileSync(packagePath(folder, name)));
  }
  hash.update(readFileSync(packagePath('src/support/names.ts')));
  hash.update(readFileSync(packagePath('src/providers/aws/model/semantics/statements.ts')));
  for (const name of IAM_PACKAGES) hash.update(readFileSync(packagePath('node_modules', name, 'package.json')));
  return hash.update(readFileSync(packagePath('node_modules/@aws-cdk/aws-service-spec/db.json.gz'))).digest('hex');
}

function isCurrent(folder: string): boolean {
  return existsSync(join(folder, STAMP)) && readFileSync(join(folder, STAMP), 'utf8') === hashInputs();
}

/** The stamp comes last, so that a run that was cut short is repeated. */
function writeFolder(folder: string, files: Iterable<readonly [string, string]>): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, STAMP), hashInputs());
}

function shardFiles(
  entries: Iterable<readonly [string, unknown]>,
  choose: (key: string) => string | undefined,
): [string, string][] {
  const shards = new Map<string, (readonly [string, unknown])[]>();
  for (const entry of entries) {
    const shard = choose(entry[0]);
    if (shard === undefined) throw new Error(`no shard can hold ${entry[0]}`);
    shards.set(shard, [...(shards.get(shard) ?? []), entry]);
  }
  return [...shards].map(([shard, held]) => [`${shard}.json`, formatShard(held)]);
}

async function generate(pin: boolean): Promise<void> {
  const { readServiceSpec, sorted } = await import('./service-spec.js');
  const { formatDeclarations } = await import('./declarations.js');
  const { readSam } = await import('./sam.js');

  const byType = readServiceSpec();
  const sam = readSam(byType);
  for (const spec of sam.types) byType.set(spec.type, spec);
  const specs = Object.values(sorted(byType));
  const names = resolveNames(byType.keys(), readPins());
  if (pin) writeFileSync(PINS_FILE, formatPins(names));

  const actions = readActions();
  const prefixes = actions.map(([prefix]) => [prefix.replaceAll('-', ''), prefix] as const);
  writeFolder(SHARDS, [
    ...shardFiles(
      [...specs, sam.globals].map((spec) => [spec.type, spec]),
      shardOf,
    ),
    ...shardFiles(names, shardOfName),
    [`${TYPES}.json`, formatShard(specs.map(({ type }) => [type, true]))],
    ...shardFiles(actions, shardOfService),
    ...shardFiles(readManagedPolicies(), shardOfPolicy),
    [`${IAM_SERVICES}.json`, formatShard([...prefixes, ...Object.entries(PREFIXES)])],
    [`${IAM_OPERATIONS}.json`, formatShard(readOperations())],
    ['iam-licences.txt', iamLicences()],
  ]);
  writeFolder(DECLARATIONS, [['resources.d.ts', formatDeclarations(specs, names)]]);
  console.error(`catalog: ${specs.length} types`);
}

const pin = process.argv.includes('--pin');
if (pin || !isCurrent(SHARDS) || !isCurrent(DECLARATIONS)) await generate(pin);
