import type { Project } from '../../compiler/project.js';
import { ANY_PROVIDER, type DefinitionKind } from '../../dsl/definitions/definitions.js';
import { layersToRun, placeOf, type Ranked } from '../../packs/rainbow.js';
import type { PropertyDetails, TypeDetails } from '../../providers/contract/checks.js';
import { PROVIDER_NAMES } from '../../providers/index.js';
import { partOf } from '../../providers/neutral/parts.js';
import { isMap, type Json } from '../../support/values.js';

/** What matches a search. */
export interface CatalogResult {
  readonly blocks: readonly CatalogBlock[];
  readonly types: readonly CatalogType[];
  /** Present if the search names one type, or finds only one. */
  readonly details?: CatalogDetails;
}

/** Every definition of one block for one provider, across the packs. */
export interface CatalogBlock {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly provider: string;
  /** The descriptions of the layers that run, in that order. */
  readonly description?: string;
  /** Lowest pack first. */
  readonly layers: readonly CatalogLayer[];
}

/** One pack's definition of a building block. */
export interface CatalogLayer {
  readonly pack: string;
  readonly file: string;
  readonly line: number | null;
  readonly layering: 'replace' | 'merge';
  /** False if another layer replaces it. */
  readonly runs: boolean;
}

/** A resource type, with the name of its built-in dynamic. */
export interface CatalogType {
  readonly provider: string;
  readonly type: string;
  /** The name of its built-in dynamic. */
  readonly dynamic: string;
}

/** A resource type with its properties and attributes, and a snippet that inserts it. */
export interface CatalogDetails extends CatalogType {
  readonly properties: readonly PropertyDetails[];
  readonly attributes: readonly string[];
  readonly notes: readonly string[];
  /** Code that inserts it, with a stand-in for each required value. */
  readonly snippet: string;
}

/** Finds the blocks and types that have every word of the search. An empty search finds all. */
export async function searchCatalog(project: Project, search: string, provider?: string): Promise<CatalogResult> {
  const words = search.split(/\s+/).map(letters).filter(Boolean);
  const matches = (...texts: (string | undefined)[]): boolean =>
    words.every((word) => texts.some((text) => text !== undefined && letters(text).includes(word)));

  const types: CatalogType[] = [];
  const named: CatalogType[] = [];
  for (const name of provider === undefined ? PROVIDER_NAMES : [provider]) {
    const found = await project.provider(name);
    if (provider === undefined && !found.checks) continue;
    const checks = await partOf(found, 'checks')();
    const exactMatches = words.length > 0 ? checks.typesNamed(search.trim()) : [];
    for (const summary of checks.types()) {
      if (exactMatches.includes(summary.type)) named.push({ provider: name, ...summary });
      else if (matches(summary.type)) types.push({ provider: name, ...summary });
    }
  }
  types.unshift(...named);
  // One plain word, such as `queue`, is a search even where it also names a type.
  // A type that several providers have is described as the first of them has it.
  const isName = new Set(named.map(({ type }) => type)).size === 1 && /[^A-Za-z0-9]|[a-z0-9][A-Z]/.test(search.trim());
  const one = isName || types.length === 1 ? types[0] : undefined;
  const details = one && (await partOf(await project.provider(one.provider), 'checks')()).describe(one.type);

  const blocks = (await project.blocks())
    .all()
    .flatMap((rainbow) => blocksOf(rainbow, provider))
    .filter(({ kind, name, description, layers }) =>
      matches(kind, name, description, ...layers.map(({ pack }) => pack)),
    )
    .sort((a, b) => a.kind.localeCompare(b.kind, 'en') || a.name.localeCompare(b.name, 'en'));
  return { blocks, types, ...(details && { details: detailsOf(one, details) }) };
}

function letters(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
}

function blocksOf(rainbow: readonly Ranked[], wanted: string | undefined): CatalogBlock[] {
  const providers = wanted === undefined ? new Set(rainbow.map(({ definition }) => definition.provider)) : [wanted];
  return [...providers].flatMap((provider) => {
    const all = rainbow.filter(({ definition }) => [provider, ANY_PROVIDER].includes(definition.provider));
    const running = layersToRun(all, provider);
    const top = running.at(-1);
    if (!top) return [];
    const layers = all.map((item) => {
      const { file, line = null } = placeOf(item);
      return { pack: item.pack, file, line, layering: item.definition.layering, runs: running.includes(item) };
    });
    const descriptions = new Set(running.flatMap(({ definition }) => definition.description || []));
    const description = [...descriptions].join('; ') || undefined;
    return [{ kind: top.definition.kind, name: top.name, provider, description, layers }];
  });
}

function detailsOf(type: CatalogType, { properties, attributes, notes, example }: TypeDetails): CatalogDetails {
  const config = Object.keys(example).length > 0 ? `, ${code(example, '')}` : '';
  return { ...type, properties, attributes, notes, snippet: `t.dynamic('${type.dynamic}', 'example'${config});` };
}

/** An example has no text of the user's, so changing the quotes needs no escaping. */
function code(value: Json, indent: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => code(item, indent)).join(', ')}]`;
  if (!isMap(value)) return typeof value === 'string' ? `'${value}'` : String(value);
  const lines = Object.entries(value).map(
    ([key, item]) =>
      `${indent}  ${/^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key)}: ${code(item, `${indent}  `)},\n`,
  );
  return lines.length === 0 ? '{}' : `{\n${lines.join('')}${indent}}`;
}
