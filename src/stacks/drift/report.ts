import { pathOf } from '../../providers/neutral/stack-paths.js';
import { counted, inline, widthOf, wrapped } from '../../support/text-layout.js';
import { lineDiff } from '../plans/report/line-diff.js';
import { indented, marked, nameList, type Style, WIDEST_LINE } from '../plans/report/style.js';
import { shortValue } from '../plans/report/values.js';
import type { SourceLine } from '../results.js';
import type { DriftedValue, ResourceDrift, StackDrift } from './types.js';

const INDENT = '      ';

/** A stack's drift. Every resource that has drifted, and every one that was not checked, is named. */
export function driftLines(drift: StackDrift, style: Style): string[] {
  const { name, location, resources, unchecked } = drift;
  const none = unchecked.some(({ failed }) => failed) ? 'the check failed' : 'no drift found';
  const found = resources.length > 0 ? `${counted(resources.length, 'resource')} drifted` : none;
  const missed = unchecked.length > 0 ? `, ${counted(unchecked.length, 'resource')} not checked` : '';
  return [
    style.paint('bold', `${inline(name)} in ${inline(location)}: ${found}${missed}`),
    ...resources.flatMap((resource) => resourceLines(resource, style)),
    ...[...new Set(unchecked.map(({ reason }) => reason))].flatMap((reason) => {
      const names = unchecked
        .filter((each) => each.reason === reason)
        .map(({ stack, id, type }) => `${pathOf(stack, id)} (${type})`);
      return [
        ...wrapped(`not checked: ${inline(reason)}`.split(' '), ' ', '  ', style.columns),
        ...nameList('   ', names, '  ', style.columns ?? WIDEST_LINE),
      ];
    }),
  ];
}

function resourceLines(resource: ResourceDrift, style: Style): string[] {
  const { stack, id, type, status, differences } = resource;
  const head = [
    marked(style, status === 'deleted' ? 'remove' : 'modify', status.padEnd('modified'.length)),
    inline(pathOf(stack, id)),
    style.paint('dim', inline(type)),
    ...placeOf(resource, style),
  ];
  return [...wrapped(head, '  ', '  ', style.columns), ...differences.flatMap((each) => valueLines(each, style))];
}

function valueLines(value: DriftedValue, style: Style): string[] {
  const { path, expected, actual, edited } = value;
  const name = inline(path.replace(/^properties\./i, ''));
  const remarks = [...placeOf(value, style), ...(edited ? ['(edited since it was deployed)'] : [])];
  const isAmbiguous = typeof expected !== typeof actual && String(expected) === String(actual);
  const both = `expected ${shortValue(expected, isAmbiguous)}, actual ${shortValue(actual, isAmbiguous)}`;
  const room = Math.min(style.columns ?? WIDEST_LINE, WIDEST_LINE) - INDENT.length - 4;
  if (widthOf(both) <= room && !both.includes('\\n'))
    return wrapped([name, both, ...remarks], '  ', INDENT, style.columns);
  return [
    ...wrapped([name, '(- expected, + actual)', ...remarks], '  ', INDENT, style.columns),
    ...indented(`${INDENT}  `, lineDiff(expected, actual, style)),
  ];
}

function placeOf({ file, line }: SourceLine, style: Style): string[] {
  return file === undefined ? [] : [style.paint('dim', inline(line ? `${file}:${line}` : file))];
}
