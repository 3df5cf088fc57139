import { MASK } from '../../../providers/shared/secrets.js';
import { pathOf } from '../../../providers/shared/stack-paths.js';
import { counted, inline, table, widthOf, wrapped } from '../../../support/text-layout.js';
import type { Json } from '../../../support/values.js';
import { parsePath, propertyOf } from '../../../tools/diff/paths.js';
import type { PlannedChange, PlannedValue, StackPlan } from '../../results.js';
import { lineDiff } from './line-diff.js';
import { folded, indented, MARKS, marked, type Style } from './style.js';

const MOST_VALUES = 12;
/** More knock-on changes than this are listed by name alone. */
const MOST_KNOCK_ONS = 3;
const WIDEST_LINE = 120;
const UNKNOWN = '(not yet known)';

const pathOfChange = ({ stack, id }: PlannedChange): string => pathOf(stack, id);

/** Every changed resource with its values. The changes that only follow from another are listed under it. */
export function changeLines(plan: StackPlan, style: Style): string[] {
  const atRisk = new Set(plan.dataAtRisk);
  const groups = byCause(plan.changes);
  const cells = (change: PlannedChange): string[] => headCells(change, atRisk.has(pathOfChange(change)), style);
  const heads = aligned([...groups.keys()].map(cells), '  ', style);

  function knockOnLines(cause: PlannedChange, followers: readonly PlannedChange[]): string[] {
    if (followers.length === 0) return [];
    const isPlain = (change: PlannedChange): boolean =>
      !atRisk.has(pathOfChange(change)) &&
      (change.disposal ?? 'delete') === 'delete' &&
      change.values.every(({ causedBy }) => causedBy);
    const fold = style.detail !== 'full' && followers.length > MOST_KNOCK_ONS;
    const [named, detailed] = [
      followers.filter((each) => fold && isPlain(each)),
      followers.filter((each) => !fold || !isPlain(each)),
    ];
    const title = `because of ${inline(cause.id)}, ${counted(followers.length, 'more change')}:`;
    return [
      `      ${style.paint('dim', title)}`,
      ...detailed.flatMap((each) => [
        ...wrapped(cells(each).filter(Boolean), '  ', '        ', style.columns),
        ...valueLines(each, '            ', style),
      ]),
      ...Object.keys(MARKS).flatMap((action) => {
        const same = named.filter((change) => change.action === action);
        const names = same.map((change, at) => inline(pathOfChange(change)) + (at < same.length - 1 ? ',' : ''));
        return same[0]
          ? wrapped(
              [`${marked(style, same[0].action, action)} `, ...names],
              ' ',
              '        ',
              style.columns ?? WIDEST_LINE,
            )
          : [];
      }),
    ];
  }

  return [...groups].flatMap(([change, followers], at) => [
    ...(heads[at] ?? []),
    ...valueLines(change, '      ', style),
    ...knockOnLines(change, followers),
  ]);
}

/** Each change that has no cause in the plan, with all that follow from it, however indirectly. */
function byCause(changes: readonly PlannedChange[]): Map<PlannedChange, PlannedChange[]> {
  const byPath = new Map(changes.map((change) => [pathOfChange(change), change]));
  const rootOf = (change: PlannedChange): PlannedChange => {
    const chain = new Set([change]);
    for (const link of chain) {
      const cause = byPath.get(link.causedBy ?? '');
      if (!cause) return link;
      chain.add(cause);
    }
    // The causes form a cycle, so none of them comes first.
    return change;
  };
  const groups = new Map(
    changes.filter((change) => rootOf(change) === change).map((root) => [root, [] as PlannedChange[]]),
  );
  for (const change of changes) if (!groups.has(change)) groups.get(rootOf(change))?.push(change);
  return groups;
}

function headCells(change: PlannedChange, isAtRisk: boolean, style: Style): string[] {
  const { action, type, disposal, file, line } = change;
  const labels = [
    isAtRisk && style.paint(['bold', 'red'], '[holds data]'),
    disposal === 'snapshot' && style.paint('cyan', '[snapshot]'),
    disposal === 'retain' && style.paint('cyan', action === 'remove' ? '[retained]' : '[old one retained]'),
  ];
  return [
    marked(style, action, action),
    inline(pathOfChange(change)),
    style.paint('dim', inline(type)),
    labels.filter(Boolean).join(' '),
    file === undefined || style.detail === 'names' ? '' : style.paint('dim', inline(line ? `${file}:${line}` : file)),
  ];
}

/** Rows in columns if they all fit so. Otherwise each is packed, and broken between its cells. */
function aligned(rows: readonly string[][], indent: string, { columns }: Style): string[][] {
  const used = rows.map((row) => row.filter((_, at) => rows.some((other) => other[at])));
  const lines = table(used, indent);
  if (!columns || lines.every((line) => widthOf(line) <= columns)) return lines.map((line) => [line]);
  const actions = table(rows.map(([action = '']) => [action, '|'])).map((line) => line.slice(0, -3));
  return rows.map(([, ...rest], at) => wrapped([actions[at] ?? '', ...rest.filter(Boolean)], '  ', indent, columns));
}

function valueLines(change: PlannedChange, indent: string, style: Style): string[] {
  const { action, policies = [], properties } = change;
  if (action === 'add' || action === 'remove' || style.detail === 'names') return [];
  const isInPolicy = ({ path, replaces }: PlannedValue): boolean =>
    replaces === 'no' && policies.some((policy) => `${path}.`.startsWith(`${policy.path}.`));
  const rank = ({ replaces, causedBy }: PlannedValue): number => (replaces === 'no' ? 2 : 0) + (causedBy ? 1 : 0);
  const values = [...change.values.filter((value) => !isInPolicy(value)), ...policies].sort(
    (a, b) => rank(a) - rank(b),
  );
  const [shown, rest] = folded(style, values, MOST_VALUES, 'values');
  const described = change.values.flatMap(({ path }) => [propertyOf(parsePath(path)), path]);
  // A nested stack's own changes have their own lines.
  const others = properties.filter(
    (name) => !described.includes(name) && name !== 'Properties' && name !== 'TemplateURL',
  );
  const unexplained = others.length > 0 ? `${inline(others.join(', '))}  ${UNKNOWN}` : undefined;
  const isBlank = values.length === 0 && action === 'may-replace';
  const remark = unexplained ?? (isBlank ? 'what changes in it is not known until it is deployed' : undefined);
  return [
    ...shown.flatMap((value) => oneValue(value, indent, style)),
    ...indented(indent, rest),
    ...(remark === undefined ? [] : wrapped(remark.split(' '), ' ', indent, style.columns)),
  ];
}

function oneValue(value: PlannedValue, indent: string, style: Style): string[] {
  const { path, before, after, unknown, replaces, causedBy } = value;
  const name = inline(path.replace(/^properties\./i, ''));
  const remarks = [
    replaces === 'yes' && style.paint('red', '(replaces)'),
    replaces === 'maybe' && style.paint('magenta', '(may replace)'),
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
function shortValue(value: Json | undefined, quote: boolean): string {
  if (value === undefined) return '(none)';
  const needsQuotes = quote || (typeof value === 'string' && /^$|^[\s(]|\s$|→/.test(value));
  return inline(needsQuotes ? JSON.stringify(value) : value);
}
