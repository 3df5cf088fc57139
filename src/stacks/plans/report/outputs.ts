import type { OutputChange } from '../../../providers/contract/driver.js';
import { pathOf } from '../../../providers/neutral/stack-paths.js';
import { inline, wrapped } from '../../../support/text-layout.js';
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
  const short = (value: OutputChange['after']): string => {
    const text = shortValue(value, false);
    return text.length > LONGEST_VALUE && style.detail !== 'full' ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  };
  const next = unknown && after === undefined ? [] : [short(after)];
  const values = { add: next, modify: [[`${short(before)} →`, ...next].join(' ')], remove: [short(before)] }[action];
  return [
    marked(style, action, inline(pathOf(stack, name))),
    ...(style.detail === 'names' ? [] : values),
    ...(unknown ? [style.paint('magenta', UNKNOWN)] : []),
    ...(output.export === undefined ? [] : [style.paint('dim', `(${inline(exportText(output))})`)]),
    ...(importedBy ? [style.paint(['bold', 'red'], `imported by ${inline(importedBy.join(', '))}`)] : []),
  ];
}

function exportText({ export: name, previousExport }: OutputChange): string {
  if (previousExport === name) return `no longer exported as ${name}`;
  return previousExport === undefined ? `export ${name}` : `export ${previousExport} → ${name}`;
}
