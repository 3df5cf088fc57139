// A short name that has resolved in a release is pinned, so that no type added later can take it or share it.
import { readFileSync } from 'node:fs';
import { matchNames } from '../../src/providers/aws/model/catalog/short-names.js';

/** The folded names that mean each type. */
export type Pins = Readonly<Record<string, readonly string[]>>;

export const PINS_FILE: URL = new URL('pins.txt', import.meta.url);

const HEADER = `# Each type, and the short names that mean it for good. Never change or remove a name: templates rely on it.
# After the service specification is updated, \`npm run generate -- --pin\` adds the new ones.
`;

export function readPins(): Pins {
  const lines = readFileSync(PINS_FILE, 'utf8')
    .split(/\r?\n/)
    .filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(' ')).map(([type, ...names]) => [type, names]));
}

/** The types that each folded name may mean. */
export function resolveNames(types: Iterable<string>, pins: Pins): Map<string, readonly string[]> {
  const names = matchNames(types);
  for (const [type, pinned] of Object.entries(pins)) for (const name of pinned) names.set(name, [type]);
  return new Map([...names].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The text of a pins file that holds every name that resolves. */
export function formatPins(names: ReadonlyMap<string, readonly string[]>): string {
  const pins = new Map<string, string[]>();
  for (const [name, [type, other]] of names) {
    if (type !== undefined && other === undefined) pins.set(type, [...(pins.get(type) ?? []), name]);
  }
  return (
    HEADER +
    [...pins]
      .map(([type, pinned]) => `${type} ${pinned.join(' ')}\n`)
      .sort()
      .join('')
  );
}
