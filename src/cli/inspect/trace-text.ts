import { ROOT_PACK } from '../../dsl/origin.js';
import { formatPlace } from '../../support/errors.js';
import { counted, inline, table, widthOf } from '../../support/text-layout.js';
import type { TracedLayer } from '../../tools/trace/layers.js';
import type { TracedValue } from '../../tools/trace/trace.js';
import { paint, shortPath } from '../output.js';

/** A longer value gets a line to itself, so that it does not push the other columns out. */
const WIDE = 48;

const dim = (text: string): string => paint('dim', text, 1);

export function placeText(file: string | null | undefined, line?: number | null): string {
  return file ? inline(formatPlace({ file, line: line ?? undefined }, shortPath)) : '';
}

function layerText({ kind, name, pack }: Pick<TracedLayer, 'kind' | 'name' | 'pack'>): string {
  if (kind === 'nesting') return `wiring for ${inline(name)}`;
  return `${kind} ${inline(name)}${pack === ROOT_PACK || kind === 'stack' ? '' : ` (pack ${inline(pack)})`}`;
}

/** Each path with its writes. The one that stands is marked `=`. */
export function writeLines(values: readonly TracedValue[]): string[] {
  return values.flatMap(({ path, writes }) => {
    const rows = writes.flatMap((write, index) => {
      const stands = index === writes.length - 1;
      const text = write.deleted ? '(deleted)' : inline(JSON.stringify(write.value));
      const value = stands ? paint(write.deleted ? 'red' : 'green', text, 1) : dim(text);
      const [mark, who] = [stands ? '=' : ' ', [layerText(write), dim(placeText(write.file, write.line))]];
      return widthOf(text) > WIDE
        ? [
            [mark, value],
            ['', '', ...who],
          ]
        : [[mark, value, ...who]];
    });
    return [paint('bold', inline(path), 1), ...table(rows, '  ')];
  });
}

export function layerLines(layers: readonly TracedLayer[]): string[] {
  const rowsOf = (list: readonly TracedLayer[], indent: string | undefined): string[][] =>
    list.flatMap((layer, index) => {
      const isLast = index === list.length - 1;
      const [branch, below] =
        indent === undefined ? ['', ''] : isLast ? [`${indent}└─ `, `${indent}   `] : [`${indent}├─ `, `${indent}│  `];
      const { caller, file, writes } = layer;
      const where = caller ? `from ${placeText(caller.file, caller.line)}` : placeText(file);
      const label = layer.kind === 'stack' ? paint('bold', layerText(layer), 1) : layerText(layer);
      return [
        [dim(branch) + label, writes > 0 ? counted(writes, 'write') : '', dim(where)],
        ...rowsOf(layer.layers, below),
      ];
    });
  return table(rowsOf(layers, undefined));
}
