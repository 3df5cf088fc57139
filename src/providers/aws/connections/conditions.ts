import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import { stepsTo } from '../../../dsl/tree/tree.js';
import type { Value } from '../../../dsl/values/value.js';
import { asMap } from '../../../support/values.js';
import { callOf } from '../emit/conditions.js';
import { type Alternative, call, NO_VALUE } from './values.js';

/** The names of conditions that must all hold. `!` before a name negates it. */
export type Guard = readonly string[];

const MAX_OPERANDS = 10;

/** The conditions of a guard that are not among those `given`, sorted and without repeats. */
export function conditionsBeyond(guard: Guard, given: Guard = []): Guard {
  return [...new Set(guard)].filter((name) => !given.includes(name)).sort();
}

/** Reads the conditions of resources, and declares those that their combinations need. */
export class Conditions {
  constructor(private readonly template: OpenTemplate) {}

  /** The conditions of the resources with these names, which must hold for anything that refers to them. */
  of(names: readonly string[]): Guard {
    const written = names.map((name) => this.template.find(name)?.get(['Condition']));
    return written.flatMap((condition) => (condition === undefined ? [] : this.nameOf(condition)));
  }

  ofBranch({ tests }: Alternative): Guard {
    return tests.map(([condition, holds]) => (holds ? '' : '!') + this.nameOf(condition));
  }

  /** The name of a condition that holds when one of these guards does. Undefined if that is always. */
  anyOf(...guards: Guard[]): string | undefined {
    const distinct = [
      ...new Map(guards.map((guard) => [String(conditionsBeyond(guard)), conditionsBeyond(guard)])).values(),
    ].sort();
    const [first = []] = distinct;
    if (distinct.some((guard) => guard.length === 0)) return undefined;
    if (distinct.length === 1 && first.length === 1 && !first[0]?.startsWith('!')) return first[0];
    const test = (name: string): Value => (name.startsWith('!') ? call('Fn::Not', name.slice(1)) : name);
    const words = distinct.map((guard) => guard.join('And').replaceAll('!', 'Not')).join('Or');
    const name = this.template.nameFor(
      [words],
      '',
      distinct.map((guard) => [...guard]),
    );
    const definition = combine(
      'Fn::Or',
      distinct.map((guard) => combine('Fn::And', guard.map(test))),
    );
    this.template.tree.set(stepsTo(['Conditions', name]), definition, { origin: this.template.origin, exact: false });
    return name;
  }

  /** A value that is absent unless a guard holds. */
  guarded(guard: Guard, value: Value): Value {
    const condition = this.anyOf(guard);
    return condition === undefined ? value : call('Fn::If', condition, value, NO_VALUE);
  }

  /** A condition is given as its name, or as the expression that `t.conditions` holds. */
  private nameOf(condition: Value): string {
    const { tree } = this.template;
    if (typeof condition === 'string') return tree.spell(stepsTo(['Conditions', condition])).at(-1) as string;
    const [name, [operand = null]] = callOf(condition);
    if (name === 'Condition') return this.nameOf(operand);
    const declared = Object.entries(asMap(tree.read(stepsTo(['Conditions']))));
    return declared.find(([, each]) => this.template.isSame(each, condition))?.[0] ?? '';
  }
}

function combine(operator: string, operands: readonly Value[]): Value {
  if (operands.length === 1) return operands[0] as Value;
  if (operands.length <= MAX_OPERANDS) return call(operator, ...operands);
  return call(operator, operands[0] as Value, combine(operator, operands.slice(1)));
}
