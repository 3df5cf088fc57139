import { join } from 'node:path';
import type { BlockKind } from '../dsl/builder/host.js';
import { type Definition, isDefinition } from '../dsl/definitions/definitions.js';
import { isSource, listFiles, stemOf } from '../files/listing.js';
import { SparkleError } from '../support/errors.js';
import { addTo } from '../support/groups.js';
import { fold, suggest } from '../support/names.js';
import { isRubyFile, RUBY_HINT } from '../support/ruby.js';
import { placeDefinition } from './definition-source.js';
import type { ModuleGraph } from './modules/graph.js';
import type { Pack } from './pack.js';
import { layersToRun, providersOf, type Ranked, refuseDuplicate } from './rainbow.js';

export const BLOCK_FOLDERS: readonly string[] = ['components', 'dynamics', 'registry'];

const LABELS: Readonly<Record<BlockKind, string>> = {
  component: 'component',
  dynamic: 'dynamic',
  registry: 'registry entry',
};

/** The components, dynamics and registry entries of all packs. */
export class Blocks {
  private readonly rainbows = new Map<string, Ranked[]>();
  private readonly placed = new Map<Definition, Ranked>();

  private constructor(private readonly packs: readonly Pack[]) {}

  static async load(packs: readonly Pack[], modules: ModuleGraph): Promise<Blocks> {
    const blocks = new Blocks(packs);
    for (const [rank, pack] of packs.entries()) {
      for (const [definition, files] of await exportedBy(pack, modules)) {
        // A definition that an index file re-exports is still named after the file that defines it.
        const made = files.length > 1 ? definition.place()?.file : undefined;
        const file = made !== undefined && files.includes(made) ? made : (files[0] as string);
        blocks.add({ definition, name: definition.name ?? stemOf(file), pack: pack.name, file, rank });
      }
    }
    return blocks;
  }

  /** Every name's definitions for all providers, lowest pack first. */
  all(): readonly (readonly Ranked[])[] {
    return [...this.rainbows.values()];
  }

  /** The layers to run. A definition that no pack exports is added to the definitions of the same name. */
  rainbow(kind: BlockKind, which: string | Definition, provider: string): Ranked[] {
    const all = this.candidates(kind, which);
    return all.length === 0 ? all : layersToRun(all, provider);
  }

  place(definition: Definition): Ranked {
    const placed = this.placed.get(definition) ?? placeDefinition(this.packs, definition);
    this.placed.set(definition, placed);
    return placed;
  }

  missing(kind: BlockKind, which: string | Definition, provider: string, alsoKnown: Iterable<string> = []): never {
    const name = typeof which === 'string' ? which : this.place(which).name;
    const others = this.candidates(kind, which);
    if (others.length > 0) {
      throw new SparkleError({
        message: `the ${LABELS[kind]} '${name}' is for ${providersOf(others)}, and this template is for ${provider}`,
        hint: `define it with { provider: '${provider}' }, or with { provider: 'any' } if it is portable`,
      });
    }
    const ruby = this.packs.flatMap(blockFiles).find((file) => isRubyFile(file) && fold(stemOf(file)) === fold(name));
    if (ruby !== undefined) {
      const message = `the ${LABELS[kind]} '${name}' is written in Ruby, which is not read`;
      throw new SparkleError({ message, related: [{ file: ruby }], hint: RUBY_HINT });
    }
    const names = this.all().flatMap(([first]) => (first?.definition.kind === kind ? [first.name] : []));
    throw new SparkleError({
      message: `no ${LABELS[kind]} named '${name}' for ${provider}`,
      hint: suggest(name, [...names, ...alsoKnown]) ?? `no pack has any ${LABELS[kind]}: is its pack listed?`,
    });
  }

  private candidates(kind: BlockKind, which: string | Definition): Ranked[] {
    if (typeof which === 'string') return this.rainbows.get(keyOf(kind, which)) ?? [];
    const placed = this.place(which);
    const known = this.rainbows.get(keyOf(kind, placed.name)) ?? [];
    return known.includes(placed) ? known : [...known, placed];
  }

  private add(item: Ranked): void {
    // A pack that exports a lower pack's definition again adds no layer.
    if (this.placed.has(item.definition)) return;
    const key = keyOf(item.definition.kind, item.name);
    const rainbow = this.rainbows.get(key) ?? [];
    refuseDuplicate(item, rainbow);
    this.rainbows.set(key, [...rainbow, item]);
    this.placed.set(item.definition, item);
  }
}

function keyOf(kind: string, name: string): string {
  return `${kind} ${fold(name)}`;
}

async function exportedBy(pack: Pack, modules: ModuleGraph): Promise<Map<Definition, string[]>> {
  const found = new Map<Definition, string[]>();
  for (const file of blockFiles(pack).filter(isSource)) {
    for (const value of Object.values(await modules.load(file))) {
      if (isDefinition(value) && value.kind !== 'template') addTo(found, value, file);
    }
  }
  return found;
}

function blockFiles({ folder }: Pack): string[] {
  return BLOCK_FOLDERS.flatMap((name) => listFiles(join(folder, name)).map((file) => join(folder, name, file)));
}
