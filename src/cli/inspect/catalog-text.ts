import { printable } from '../../support/printable.js';
import { inline, table } from '../../support/text-layout.js';
import type { CatalogBlock, CatalogDetails, CatalogResult, CatalogType } from '../../tools/catalog/catalog.js';
import { paint } from '../output.js';
import { placeText } from './trace-text.js';

const REPLACES = { yes: 'replaces', maybe: 'may replace', no: '' };

const dim = (text: string): string => paint('dim', text, 1);

/** Unless they are `listed`, the types are only counted. */
export function catalogLines({ blocks, types, details }: CatalogResult, listed: boolean): string[] {
  const others = types.filter(({ type }) => type !== details?.type);
  const sections = [
    ...(details ? detailSections(details) : []),
    section('Blocks', blocks.flatMap(blockLines)),
    section(details ? 'Other types' : 'Types', listed ? typeLines(others) : countLines(types)),
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [paint('bold', title, 1), ...lines.map((line) => `  ${line}`)];
}

function blockLines({ kind, name, provider, description, layers }: CatalogBlock): string[] {
  const rows = layers.map(({ pack, file, line, layering, runs }) => [
    inline(pack),
    !runs ? 'replaced' : layering === 'merge' ? 'merges' : 'base',
    dim(placeText(file, line)),
  ]);
  const title = `${kind} ${paint('cyan', inline(name), 1)} (${provider})`;
  return [description ? `${title}  ${inline(description)}` : title, ...table(rows, '  ')];
}

function typeLines(types: readonly CatalogType[]): string[] {
  return table(types.map(({ provider, type, dynamic }) => [provider, inline(type), paint('cyan', inline(dynamic), 1)]));
}

function countLines(types: readonly CatalogType[]): string[] {
  const providers = [...new Set(types.map(({ provider }) => provider))];
  const rows = providers.map((name) => [name, String(types.filter(({ provider }) => provider === name).length)]);
  return [...table(rows), dim('search them with sfn catalog WORD')];
}

function detailSections({ type, provider, notes, properties, attributes, snippet }: CatalogDetails): string[][] {
  const rows = [...properties]
    .sort((a, b) => Number(b.required) - Number(a.required))
    .map(({ name, kind, required, replaces = 'no' }) => [
      inline(name),
      dim(inline(kind)),
      paint('yellow', [required ? 'required' : '', REPLACES[replaces]].filter(Boolean).join(', '), 1),
    ]);
  return [
    [paint('bold', `${inline(type)} (${provider})`, 1), ...notes.map((note) => `  ${inline(note)}`)],
    section('Properties', table(rows)),
    section('Attributes', attributes.map(inline)),
    section('Snippet', printable(snippet).split('\n')),
  ];
}
