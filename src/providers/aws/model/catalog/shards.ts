import { readFileSync } from 'node:fs';
import { packagePath } from '../../../../files/package-root.js';
import { codeOf, SparkleError } from '../../../../support/errors.js';
import { memoized } from '../../../../support/memo.js';

// A shard is a JSON object with one entry on each line, so that a lookup parses only the line that it wants.

/** The shard that lists every type. */
export const TYPES = 'types';
/** The made-up type whose properties are the sections of SAM's `Globals`. */
export const GLOBALS = 'AWS::Serverless::Globals';

/** The shard that gives the types that a folded name may mean. Its length spreads the names well enough. */
export function shardOfName(folded: string): string {
  return `names-${folded.length % 32}`;
}

/** The shard that holds a type's spec, if the type is well formed. */
export function shardOf(type: string): string | undefined {
  const parts = /^(\w{1,64})::(\w{1,64})::\w+$/.exec(type);
  return parts ? `${parts[1]}-${parts[2]}`.toLowerCase() : undefined;
}

export function formatShard(entries: Iterable<readonly [string, unknown]>): string {
  const lines = [...entries].map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

const readShard = memoized((name: string): Buffer => {
  const file = packagePath('dist', 'catalog', `${name}.json`);
  try {
    return readFileSync(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    if (name === TYPES) {
      const hint = 'install the package again, or in a checkout run `npm run build`';
      throw new SparkleError({ message: `the catalog of AWS types is missing: no ${file}`, hint });
    }
    // An unknown service is ordinary, but must not be mistaken for a catalog that was never built.
    readShard(TYPES);
    return Buffer.from('{}');
  }
});

export function readEntry<T>(name: string, key: string): T | undefined {
  const shard = readShard(name);
  const label = `\n${JSON.stringify(key)}:`;
  const start = shard.indexOf(label);
  if (start < 0) return undefined;
  const line = shard.toString('utf8', start + Buffer.byteLength(label), shard.indexOf('\n', start + 1));
  return JSON.parse(line.endsWith(',') ? line.slice(0, -1) : line);
}

export function readKeys(name: string): string[] {
  return Object.keys(JSON.parse(readShard(name).toString()));
}
