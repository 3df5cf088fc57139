import { asList, asMap, dig, isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import { dependenciesOf, isKnown, placeholder } from '../../../values/marks.js';
import type { CheckOptions } from '../../contract/checks.js';
import { unknownResource } from '../model/evaluator/attributes.js';
import type { Environment } from '../model/evaluator/environment.js';
import { Evaluator } from '../model/evaluator/index.js';
import { isUnknown } from '../model/identity/made-up.js';
import { readParameter } from '../model/parameters.js';
import { mapsIn } from '../model/templates.js';

/** Among a value's dependencies, they stand for a parameter that has no value yet, and for an undecided condition. */
const OPEN_VALUE = '(value)';
const OPEN_CONDITION = '(condition)';

export const REGION = 'AWS::Region';

/** The mark of a parameter or a pseudo parameter that has no value yet. */
export function openValue(name: string): string {
  return placeholder(name, OPEN_VALUE);
}

/** A condition, and the truth that it must have for a value to be used. */
export type Guard = readonly [condition: string, truth: boolean];

/** The guards around a path: its resource's or output's `Condition`, and each `Fn::If` that it passes through. */
export function guardsAt(template: JsonMap, path: Path): Guard[] {
  const owner = ['Resources', 'Outputs'].includes(path[0] ?? '') && path.length > 1 && path[2] !== 'Condition';
  const condition = owner ? dig(template, [...path.slice(0, 2), 'Condition']) : undefined;
  const branches = path.flatMap((key, index): Guard[] => {
    const branch = path[index + 1];
    if (key !== 'Fn::If' || (branch !== '1' && branch !== '2')) return [];
    const name = dig(template, [...path.slice(0, index + 1), '0']);
    return typeof name === 'string' ? [[name, branch === '1']] : [];
  });
  return typeof condition === 'string' ? [[condition, true], ...branches] : branches;
}

/** A template under some parameter values. Whatever those do not decide is `undefined`. */
export class Scenario {
  readonly stack: Evaluator;
  private faults = 0;

  constructor(
    readonly template: JsonMap,
    /** As text, by parameter name. `AWS::Region` may be among them. */
    readonly values: Readonly<Record<string, string>>,
    /** Conditions that are taken to have this truth. */
    assumptions: ReadonlyMap<string, boolean> = new Map(),
    /** Without it, the template's resources are not evaluated. */
    resource?: Environment['resource'],
  ) {
    const parameter = (name: string): string => own(values, name) ?? openValue(name);
    this.stack = new Evaluator(resource ? template : { ...template, Resources: {} }, {
      parameter,
      pseudoParameter: parameter,
      resource: resource ?? unknownResource,
      condition: (name, truth) =>
        assumptions.get(name) ?? (typeof truth === 'boolean' ? truth : placeholder(name, OPEN_CONDITION)),
      report: resource && ((_, place) => (this.faults += Number(place.length === 0))),
    });
  }

  condition(name: string): boolean | undefined {
    const truth = this.stack.condition(name);
    return typeof truth === 'boolean' ? truth : undefined;
  }

  /** Whether the value at a path is used. */
  reaches(path: Path): boolean | undefined {
    return this.satisfies(guardsAt(this.template, path));
  }

  satisfies(guards: readonly Guard[]): boolean | undefined {
    if (guards.some(([name, wanted]) => this.condition(name) === !wanted)) return false;
    return guards.every(([name, wanted]) => this.condition(name) === wanted) || undefined;
  }

  /** Whether the guards around a path exclude each other, as those of a condition and of its `Fn::Not` do. */
  excludes(path: Path): boolean {
    const guards = guardsAt(this.template, path);
    return guards.some((guard) => {
      const others = new Map(guards.filter((other) => other !== guard));
      return new Scenario(this.template, this.values, others).satisfies([guard]) === false;
    });
  }

  /** The text or the list that an expression gives, if all of it is known. */
  evaluate(value: Json | undefined): Json | undefined {
    const result = this.stack.value(value);
    return isKnown(result) && mapsIn(result).next().done ? result : undefined;
  }

  /** What an expression gives, marks and all. Undefined if CloudFormation would refuse it. */
  soundValue(expression: Json): Json | undefined {
    const before = this.faults;
    const result = this.stack.value(expression);
    return this.faults === before ? result : undefined;
  }

  /** Whether a value depends on a parameter, a pseudo parameter or a condition that is not decided here. */
  leavesOpen(value: Json | undefined): boolean {
    return dependenciesOf(this.stack.value(value)).some((each) => each === OPEN_VALUE || each === OPEN_CONDITION);
  }

  /** Whether a value depends on a condition that is not decided here. */
  hasOpenChoice(value: Json | undefined): boolean {
    return dependenciesOf(this.stack.value(value)).includes(OPEN_CONDITION);
  }
}

/** What is known of a deployment's values, and what is only assumed. */
export interface Scenarios {
  /** The values that will be sent. */
  readonly sent: Scenario;
  /** Those, and the default of each parameter that nothing is known of. */
  readonly assumed: Scenario;
}

export function scenariosOf(
  template: JsonMap,
  { parameters = {}, usesDefaults, region }: CheckOptions,
  resource: Environment['resource'],
): Scenarios {
  const sent: [string, string][] = region === undefined ? [] : [[REGION, region]];
  const defaults: [string, string][] = [];
  for (const [name, declaration] of Object.entries(asMap(template.Parameters))) {
    const info = readParameter(asMap(declaration));
    const given = own(parameters, name);
    const value = given === undefined ? (info.default as Json | undefined) : given;
    // A secret stays out of messages. A Parameter Store name, a dynamic reference or a made-up text is not the value.
    if (value === undefined || value === null || isMap(value) || info.secret || info.indirect) continue;
    const text = asList(value).join(',');
    if (text.includes('{{resolve:') || isUnknown(text)) continue;
    (given !== undefined || usesDefaults ? sent : defaults).push([name, text]);
  }
  return {
    sent: new Scenario(template, Object.fromEntries(sent), undefined, resource),
    assumed: new Scenario(template, Object.fromEntries([...sent, ...defaults])),
  };
}
