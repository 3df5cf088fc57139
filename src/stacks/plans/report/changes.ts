import type { ChangeAction } from '../../../providers/contract/changes.js';
import { pathOf } from '../../../providers/neutral/stack-paths.js';
import { counted, inline, table, widthOf, wrapped } from '../../../support/text-layout.js';
import type { PlannedChange, PlannedValue, StackPlan } from '../../results.js';
import { MARKS, marked, nameList, type Style, WIDEST_LINE } from './style.js';
import { valueLines } from './values.js';

/** More knock-on changes than this are listed by name alone. */
const MOST_KNOCK_ONS = 3;

const pathOfChange = ({ stack, id }: PlannedChange): string => pathOf(stack, id);

/** Every changed resource with its values. The changes that only follow from another are listed under it. */
export function changeLines(plan: StackPlan, style: Style): string[] {
  const atRisk = new Set(plan.dataAtRisk);
  const groups = byCause(plan.changes);
  const cells = (change: PlannedChange): string[] => headCells(change, atRisk.has(pathOfChange(change)), style);
  const heads = aligned([...groups.keys()].map(cells), '  ', style);
  return [...groups].flatMap(([change, followers], at) => [
    ...(heads[at] ?? []),
    ...valueLines(change, '      ', style),
    ...knockOnLines(change, followers, atRisk, style),
  ]);
}

/** Many knock-on changes are folded to their names, except those that hold data or have new values of their own. */
function knockOnLines(
  cause: PlannedChange,
  followers: readonly PlannedChange[],
  atRisk: ReadonlySet<string>,
  style: Style,
): string[] {
  if (followers.length === 0) return [];
  const indent = ' '.repeat(8);
  const fold = style.detail !== 'full' && followers.length > MOST_KNOCK_ONS;
  const ownValues = ({ values = [] }: PlannedChange): PlannedValue[] => values.filter(({ causedBy }) => !causedBy);
  const needsRow = (change: PlannedChange): boolean =>
    !fold ||
    atRisk.has(pathOfChange(change)) ||
    (change.disposal ?? 'delete') !== 'delete' ||
    ownValues(change).length > 0;
  const rows = followers.filter(needsRow).flatMap((change) => {
    const shown = fold ? { ...change, file: undefined, values: ownValues(change), properties: [] } : change;
    const cells = headCells(shown, atRisk.has(pathOfChange(change)), style).filter(Boolean);
    const values = shown.values?.length ? valueLines(shown, `${indent}    `, style) : [];
    return [...wrapped(cells, '  ', indent, style.columns), ...values];
  });
  const names = (Object.keys(MARKS) as ChangeAction[]).toReversed().flatMap((action) => {
    const paths = followers.filter((change) => change.action === action && !needsRow(change)).map(pathOfChange);
    return nameList(`${marked(style, action, action)} `, paths, indent, style.columns ?? WIDEST_LINE);
  });
  const title = `because of ${inline(cause.id)}, ${counted(followers.length, 'more change')}:`;
  return [`      ${style.paint('dim', title)}`, ...rows, ...names];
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
  const { action, type, disposal, generatedBy, file, line } = change;
  const labels = [
    isAtRisk && style.paint(['bold', 'red'], '[holds data]'),
    disposal === 'snapshot' && style.paint('cyan', '[snapshot]'),
    disposal === 'retain' && style.paint('cyan', action === 'remove' ? '[retained]' : '[old one retained]'),
    generatedBy && style.paint('dim', `[from ${inline(generatedBy)}]`),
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
  const isUsed = (rows[0] ?? []).map((_, at) => rows.some((row) => row[at]));
  const used = rows.map((row) => row.filter((_, at) => isUsed[at]));
  const lines = table(used, indent);
  if (!columns || lines.every((line) => widthOf(line) <= columns)) return lines.map((line) => [line]);
  const actions = table(rows.map(([action = '']) => [action, '|'])).map((line) => line.slice(0, -3));
  return rows.map(([, ...rest], at) => wrapped([actions[at] ?? '', ...rest.filter(Boolean)], '  ', indent, columns));
}
