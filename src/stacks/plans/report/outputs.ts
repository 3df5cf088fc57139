import { isDeepStrictEqual } from 'node:util';
import type { OutputChange } from '../../../providers/contract/changes.js';
import { pathOf } from '../../../providers/neutral/stack-paths.js';
import { inline, wrapped } from '../../../support/text-layout.js';
import { MASK } from '../../../values/secrets.js';
import { isCompileState } from '../../parameters/slots.js';
import type { StackPlan } from '../../results.js';
import { folded, indented, marked, type Style } from './style.js';
import { shortValue, UNKNOWN } from './values.js';

const MOST_OUTPUTS = 20;
const LONGEST_VALUE = 100;

/** The outputs that change. Where all of them come or go with the stack, only the exports are named. */
export function outputLines({ action, outputs = [] }: StackPlan, style: Style): string[] {
  const exports = outputs.filter((output) => output.export !== undefined);
  const others = outputs.filter(
    (output) => output.export === undefined && (output.action === 'modify' || !isCompileState(output.name)),
  );
  const [shown, rest] = folded(style, action === 'update' ? others : [], MOST_OUTPUTS, 'outputs');
  const lines = [...exports, ...shown].flatMap((output) =>
    wrapped(cellsOf(output, style), '  ', '    ', style.columns),
  );
  return [...lines, ...indented('    ', rest)];
}

function cellsOf(output: OutputChange, style: Style): string[] {
  const { stack, name, action, before, after, unknown, importedBy } = output;
  const isTooLong = (text: string): boolean => text.length > LONGEST_VALUE && style.detail !== 'full';
  const short = (text: string): string => (isTooLong(text) ? `${text.slice(0, LONGEST_VALUE)}…` : text);
  const [old, next] = [shortValue(before, false), shortValue(after, false)];
  // The start of a long expression says nothing of its value.
  const coming = unknown && (after === undefined || isTooLong(next)) ? [] : [short(next)];
  const readsAlike = action === 'modify' && isDeepStrictEqual(before, after);
  const modified = readsAlike ? short(old) : [`${short(old)} →`, ...coming].join(' ');
  const values = { add: coming, modify: [modified], remove: [short(old)] }[action];
  const hasNewSecret = readsAlike && !unknown && old.includes(MASK) && output.previousExport === undefined;
  return [
    marked(style, action, inline(pathOf(stack, name))),
    ...(style.detail === 'names' ? [] : values),
    ...(hasNewSecret ? ['(a secret in it may change)'] : []),
    ...(unknown ? [style.paint('magenta', UNKNOWN)] : []),
    ...(output.export === undefined ? [] : [style.paint('dim', `(${inline(exportText(output))})`)]),
    ...(importedBy ? [style.paint(['bold', 'red'], `imported by ${inline(importedBy.join(', '))}`)] : []),
  ];
}

function exportText({ export: name, previousExport }: OutputChange): string {
  if (previousExport === name) return `no longer exported as ${name}`;
  return previousExport === undefined ? `export ${name}` : `export ${previousExport} → ${name}`;
}
