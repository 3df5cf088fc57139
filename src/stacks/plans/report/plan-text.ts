import type { ChangeAction } from '../../../providers/contract/changes.js';
import { valueAsText } from '../../../providers/neutral/parameter-values.js';
import { formatPlace } from '../../../support/errors.js';
import { counted, fitted, inline, table, wrapped } from '../../../support/text-layout.js';
import type { ParameterChange, StackPlan } from '../../results.js';
import { changeLines } from './changes.js';
import { outputLines } from './outputs.js';
import { recoveryLines, verbOf } from './recovery.js';
import { folded, indented, MARKS, marked, nameList, type Style } from './style.js';

const LONGEST_PARAMETER = 100;
const MOST_DEFAULTS = 10;
const MOST_REVOCATIONS = 20;

export const LEFT_BEHIND = 'DATA IS LEFT BEHIND, and the stack goes on with a new, empty resource';
export const RENAMES_TITLE = 'Renamed? To keep the old resource, add this line:';

/** A whole plan. Every changed resource and every grant is named, however much else is folded. */
export function planLines(plan: StackPlan, style: Style): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [`  ${title}`, ...lines] : [];
  return [
    ...headingLines(plan, style),
    ...section('settings', settingLines(plan, style)),
    ...section('parameters', parameterLines(plan, style)),
    ...changeLines(plan, style),
    ...section('outputs', outputLines(plan, style)),
    ...section('access', accessLines(plan, style)),
    ...section(RENAMES_TITLE, indented('    ', renameLines(plan))),
    ...closingLines(plan, style),
  ];
}

/** A plan's heading, its totals, and what becomes of its data. */
export function briefPlanLines(plan: StackPlan, style: Style): string[] {
  return [...headingLines(plan, style), ...settingLines(plan, style), ...closingLines(plan, style)];
}

function headingLines(plan: StackPlan, style: Style): string[] {
  const { name, location, account, region } = plan;
  const where = [account, region].filter(Boolean).join(', ');
  const parts = [
    `Plan to ${verbOf(plan)} ${inline(name)} in ${inline(location)}`,
    ...(where ? [`(${inline(where)})`] : []),
  ];
  return [
    ...recoveryLines(plan, style),
    ...wrapped(parts, ' ', '', style.columns).map((line) => style.paint('bold', line)),
  ];
}

export function settingLines({ settings = [] }: StackPlan, style: Style): string[] {
  return settings.flatMap(({ name, before, after }) => {
    if (typeof before === 'boolean' || typeof after === 'boolean') {
      return style.paint('yellow', `    ${name}  ${before ? 'on' : 'off'} → ${after ? 'on' : 'off'}`);
    }
    const only = (action: ChangeAction, items: readonly string[], others: readonly string[]): string[] =>
      items.filter((item) => !others.includes(item)).map((item) => marked(style, action, inline(item)));
    return [`    ${name}`, ...indented('      ', [...only('remove', before, after), ...only('add', after, before)])];
  });
}

function closingLines(plan: StackPlan, style: Style): string[] {
  const listed = (title: string, paths: readonly string[] = []): string[] =>
    nameList(title, paths, '  ', style.columns);
  return [
    ...wrapped(totalsOf(plan).split(/(?<=,) /), ' ', '  ', style.columns),
    ...listed('retained, outside the stack:', plan.retained),
    ...listed(`${LEFT_BEHIND}:`, plan.dataLeftBehind).map((line) => style.paint(['bold', 'yellow'], line)),
    ...listed('deleted after a snapshot:', plan.snapshots),
    ...listed(`DATA MAY BE LOST in ${riskOf(plan)}:`, plan.dataAtRisk).map((line) =>
      style.paint(['bold', 'red'], line),
    ),
  ];
}

export function totalsOf({ changes }: StackPlan): string {
  const totals = (Object.keys(MARKS) as ChangeAction[]).flatMap((action) => {
    const count = changes.filter((change) => change.action === action).length;
    return count === 0 ? [] : `${count} ${MARKS[action].total}`;
  });
  return totals.join(', ') || 'no resource changes';
}

export function riskOf({ dataAtRisk }: StackPlan): string {
  return counted(dataAtRisk.length, 'stateful resource');
}

/** These lines are code to paste, so they are never wrapped. */
export function renameLines({ renames = [] }: StackPlan): string[] {
  return renames.map(({ code, from, template }) => {
    const choice = from.length > 1 ? `, with one of ${from.slice(0, 5).join(', ')}${from.length > 5 ? ', …' : ''}` : '';
    return inline(`${code} // in the template '${template}'${choice}`);
  });
}

/** With a minus, a new denial would read as one that is removed. */
const NEW_LIMIT = { sign: '! new limit:', colour: 'yellow' } as const;

export function accessLines({ access = [] }: StackPlan, style: Style): string[] {
  const grants = access.filter(({ action }) => action === 'grant');
  const limits = access.filter(({ newLimit }) => newLimit);
  const revocations = access.filter(({ action, newLimit }) => action === 'revoke' && !newLimit);
  const [shown, rest] = folded(style, [...limits, ...revocations], MOST_REVOCATIONS, 'revocations');
  const lines = [...grants, ...shown].flatMap(({ action, newLimit, summary, file, line }) => {
    const { sign, colour } = newLimit ? NEW_LIMIT : MARKS[action === 'grant' ? 'add' : 'remove'];
    const words = `${sign} ${inline(summary)}`.split(' ');
    if (file !== undefined && style.detail !== 'names') words.push(inline(`(${formatPlace({ file, line })})`));
    return wrapped(words, ' ', '    ', style.columns).map((text) => style.paint(colour, text));
  });
  return [...lines, ...indented('    ', rest)];
}

export function parameterLines({ parameters }: StackPlan, style: Style): string[] {
  const defaults = parameters.filter(({ source, before }) => source === 'default' && before === undefined);
  const [shownDefaults, rest] = folded(style, defaults, MOST_DEFAULTS, 'defaults');
  const shown = parameters.filter((change) => !defaults.includes(change) || shownDefaults.includes(change));
  const lines = table(
    shown.map((change) => parameterRow(change, style)),
    '    ',
  );
  return [...lines.flatMap((line) => fitted(line, style.columns).split('\n')), ...indented('    ', rest)];
}

function parameterRow({ name, before, after, source, pending }: ParameterChange, style: Style): string[] {
  const short = (value: unknown): string => {
    const text = inline(valueAsText(value)) || "''";
    return text.length > LONGEST_PARAMETER && style.detail !== 'full' ? `${text.slice(0, LONGEST_PARAMETER)}…` : text;
  };
  const next = pending ? style.paint('magenta', '(not yet known)') : short(after);
  const origin = style.paint('dim', `(${inline(source)})`);
  return [inline(name), `${before === undefined ? next : `${short(before)} → ${next}`}  ${origin}`];
}
