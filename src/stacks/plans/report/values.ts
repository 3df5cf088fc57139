import { parsePath, propertyOf } from '../../../comparison/paths.js';
import { identifierText } from '../../../providers/neutral/adoption.js';
import { inline, widthOf, wrapped } from '../../../support/text-layout.js';
import type { Json } from '../../../support/values.js';
import { MASK } from '../../../values/secrets.js';
import type { PlannedChange, PlannedValue } from '../../results.js';
import { lineDiff } from './line-diff.js';
import { folded, indented, type Style, WIDEST_LINE } from './style.js';

const MOST_VALUES = 12;
export const UNKNOWN = '(not yet known)';

/** A change's values, those that replace it first. A policy is shown whole, as a line diff. */
export function valueLines(change: PlannedChange, indent: string, style: Style): string[] {
  const { action, policies = [], values: all = [], properties, identifier } = change;
  if (action === 'import') return identifier ? [`${indent}existing: ${inline(identifierText(identifier))}`] : [];
  if (action === 'add' || action === 'remove' || style.detail === 'names') return [];
  const isInPolicy = ({ path, replaces }: PlannedValue): boolean =>
    replaces === 'no' && policies.some((policy) => `${path}.`.startsWith(`${policy.path}.`));
  const rank = ({ replaces, causedBy }: PlannedValue): number => (replaces === 'no' ? 2 : 0) + (causedBy ? 1 : 0);
  const values = [...all.filter((value) => !isInPolicy(value)), ...policies].sort((a, b) => rank(a) - rank(b));
  const [shown, rest] = folded(style, values, MOST_VALUES, 'values');
  const described = all.flatMap(({ path }) => [propertyOf(parsePath(path)), path].map((name) => name.toLowerCase()));
  // A nested stack's own changes have their own lines.
  const others = properties.filter(
    (name) => !described.includes(name.toLowerCase()) && name !== 'Properties' && name !== 'TemplateURL',
  );
  // A plan that an earlier release saved has only the names.
  const unexplained = others.length > 0 ? inline(others.join(', ')) + (change.values ? `  ${UNKNOWN}` : '') : undefined;
  const isBlank = values.length === 0 && action === 'may-replace';
  const remark = unexplained ?? (isBlank ? 'what changes in it is not known until it is deployed' : undefined);
  return [
    ...shown.flatMap((value) => oneValue(value, indent, style)),
    ...indented(indent, rest),
    ...(remark === undefined ? [] : wrapped(remark.split(' '), ' ', indent, style.columns)),
  ];
}

function oneValue(value: PlannedValue, indent: string, style: Style): string[] {
  const { path, before, after, unknown, replaces, causedBy, drifted } = value;
  const name = inline(path.replace(/^properties\./i, ''));
  const remarks = [
    replaces === 'yes' && style.paint('red', '(replaces)'),
    replaces === 'maybe' && style.paint('magenta', '(may replace)'),
    drifted && style.paint('yellow', '(reverts drift)'),
    causedBy && style.paint('dim', `(follows ${inline(causedBy)})`),
    unknown && after !== undefined && style.paint('magenta', UNKNOWN),
    !unknown &&
      JSON.stringify(before ?? null).includes(MASK) &&
      JSON.stringify(before) === JSON.stringify(after) &&
      '(a secret in it changes)',
  ].filter((remark) => typeof remark === 'string');
  const isAmbiguous = typeof before !== typeof after && String(before) === String(after);
  const next = unknown && after === undefined ? style.paint('magenta', UNKNOWN) : shortValue(after, isAmbiguous);
  const arrow = `${shortValue(before, isAmbiguous)} → ${next}`;
  const room = Math.min(style.columns ?? WIDEST_LINE, WIDEST_LINE) - indent.length - 4;
  if (widthOf(arrow) <= room && !arrow.includes('\\n'))
    return wrapped([name, arrow, ...remarks], '  ', indent, style.columns);
  if (unknown && after === undefined) return wrapped([name, next, ...remarks], '  ', indent, style.columns);
  return [
    ...wrapped([name, ...remarks], '  ', indent, style.columns),
    ...indented(`${indent}  `, lineDiff(before, after, style)),
  ];
}

/** Text is bare, unless that would hide its ends or make it look like something else. */
export function shortValue(value: Json | undefined, quote: boolean): string {
  if (value === undefined) return '(none)';
  const needsQuotes = quote || (typeof value === 'string' && /^$|^[\s(]|\s$|→/.test(value));
  return inline(needsQuotes ? JSON.stringify(value) : value);
}
