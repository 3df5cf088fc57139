import { foldTypeName, type NamedType, snakeTypeName, suffixTable } from '../../../shared/type-names.js';
import { RELEASES } from './table.js';

export interface ResourceType {
  readonly type: string;
  readonly apiVersion: string;
  readonly location?: 'regional' | 'global';
  /** Its `sku` is one of its `properties`. */
  readonly innerSku: boolean;
}

/** The pinned resource types, and what the names of built-in dynamics mean. */
export class Catalog {
  private readonly releases: ResourceType[][];
  private readonly byType = new Map<string, ResourceType>();
  private names: Map<string, readonly string[]> | undefined;

  constructor(releases: readonly string[] = RELEASES) {
    this.releases = releases.map(readRelease);
    for (const entry of this.releases.flat()) this.byType.set(entry.type.toLowerCase(), entry);
  }

  types(): ResourceType[] {
    return [...this.byType.values()];
  }

  /** ARM ignores the case of types. */
  find(type: string): ResourceType | undefined {
    return this.byType.get(type.toLowerCase());
  }

  /** The types that a name may mean. The release that first knew the name decides, so its meaning never changes. */
  candidates(name: string): readonly string[] {
    this.names ??= suffixTable(
      this.releases.map((release) => release.map(({ type }): NamedType => [type, partsOf(type)])),
    );
    return this.names.get(foldTypeName(name)) ?? [];
  }

  /** Such as `network_virtual_networks`. */
  shortName(type: string): string {
    const short = snakeTypeName(partsOf(type).slice(1));
    return this.candidates(short).join() === type ? short : snakeTypeName(partsOf(type));
  }
}

let shared: Catalog | undefined;

export function catalog(): Catalog {
  shared ??= new Catalog();
  return shared;
}

function partsOf(type: string): string[] {
  return type.split(/[./]/);
}

function readRelease(table: string): ResourceType[] {
  const entries: ResourceType[] = [];
  for (const block of table.trim().split(/\n(?=\S)/)) {
    const [namespace, usual = '', ...words] = block.split(/\s+/);
    let parent = { type: '', apiVersion: usual };
    for (const word of words) {
      const [, path = '', marks = '', version] = /^([\w/]+)([*^+]*)(?:@(.+))?$/.exec(word) ?? [];
      const isChild = path.startsWith('/');
      const entry: ResourceType = {
        type: isChild ? parent.type + path : `${namespace}/${path}`,
        apiVersion: version ?? (isChild ? parent.apiVersion : usual),
        location: marks.includes('*') ? 'regional' : marks.includes('^') ? 'global' : undefined,
        innerSku: marks.includes('+'),
      };
      if (!isChild) parent = entry;
      entries.push(entry);
    }
  }
  return entries;
}
