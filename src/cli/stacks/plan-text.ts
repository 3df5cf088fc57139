import type { Change, ChangeAction } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/shared/stack-paths.js';
import { textOf } from '../../stacks/parameters/value.js';
import type { ParameterChange, StackPlan } from '../../stacks/results.js';
import { paint } from '../output.js';
import { columnsOf, counted, fitted, inline, type Stream, table } from './text.js';

export const MARKS = {
  add: { sign: '+', colour: 'green' },
  modify: { sign: '~', colour: 'yellow' },
  replace: { sign: '!', colour: 'red' },
  'may-replace': { sign: '?', colour: 'magenta' },
  remove: { sign: '-', colour: 'red' },
} as const;

const LONGEST_VALUE = 100;

/** One line a change, with a sign that reads without colour. */
export function planLines(plan: StackPlan, stream: Stream): string[] {
  const atRisk = new Set(plan.dataAtRisk);
  const row = ({ stack, id, type, action, properties }: Change): string[] => {
    const { sign, colour } = MARKS[action];
    const path = pathOf(stack, id);
    const risk = atRisk.has(path) ? paint(['bold', 'red'], '[holds data]', stream) : '';
    const detail = [risk, inline(properties.join(', '))].filter(Boolean).join(' ');
    return [paint(colour, `${sign} ${action}`, stream), inline(path), paint('dim', inline(type), stream), detail];
  };
  const counts = (Object.keys(MARKS) as ChangeAction[]).flatMap((action) => {
    const count = plan.changes.filter((change) => change.action === action).length;
    return count === 0 ? [] : `${count} ${action === 'may-replace' ? 'that may be replaced' : `to ${action}`}`;
  });
  const loss = `DATA MAY BE LOST in ${riskOf(plan)}: ${inline(plan.dataAtRisk.join(', '))}`;
  const parameters = table(
    plan.parameters.map((change) => parameterRow(change, stream)),
    '    ',
  );
  return [
    paint('bold', `Plan to ${plan.action} ${inline(plan.name)} in ${inline(plan.location)}`, stream),
    ...(parameters.length > 0 ? ['  parameters', ...parameters] : []),
    ...table(plan.changes.map(row), '  '),
    `  ${counts.join(', ') || 'no resource changes'}`,
    ...(atRisk.size > 0 ? [`  ${paint(['bold', 'red'], loss, stream)}`] : []),
  ].map((line) => fitted(line, columnsOf(stream)));
}

export function riskOf({ dataAtRisk }: StackPlan): string {
  return counted(dataAtRisk.length, 'stateful resource');
}

function parameterRow({ name, before, after, source, pending }: ParameterChange, stream: Stream): string[] {
  const short = (value: unknown): string => {
    const text = inline(textOf(value)) || "''";
    return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  };
  const next = pending ? paint('magenta', '(not yet known)', stream) : short(after);
  return [
    inline(name),
    `${before === undefined ? next : `${short(before)} → ${next}`}  ${paint('dim', `(${inline(source)})`, stream)}`,
  ];
}
