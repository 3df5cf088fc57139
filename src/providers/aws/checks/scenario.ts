import { asList, asMap, dig, isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import type { CheckOptions } from '../../contract/checks.js';
import { isNative } from '../model/keys.js';
import { readParameter } from '../model/parameters.js';
import { namesInSub } from '../model/sub.js';
import { mapsIn } from '../model/templates.js';

export const REGION = 'AWS::Region';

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
  private readonly truths = new Map<string, boolean | undefined>();

  constructor(
    readonly template: JsonMap,
    /** As text, by parameter name. `AWS::Region` may be among them. */
    readonly values: Readonly<Record<string, string>>,
  ) {}

  condition(name: string): boolean | undefined {
    if (!this.truths.has(name)) {
      // Set first, so that a cycle among conditions ends.
      this.truths.set(name, undefined);
      this.truths.set(name, this.truth(own(asMap(this.template.Conditions), name)));
    }
    return this.truths.get(name);
  }

  /** Whether the value at a path is used. */
  reaches(path: Path): boolean | undefined {
    return this.satisfies(guardsAt(this.template, path));
  }

  satisfies(guards: readonly Guard[]): boolean | undefined {
    return allOf(guards.map(([name, wanted]) => (wanted ? this.condition(name) : not(this.condition(name)))));
  }

  /** Whether the guards around a path exclude each other, as those of a condition and of its `Fn::Not` do. */
  excludes(path: Path): boolean {
    const guards = guardsAt(this.template, path);
    return guards.some((guard) => {
      const given = new Scenario(this.template, this.values);
      for (const other of guards) if (other !== guard) given.truths.set(...other);
      return given.satisfies([guard]) === false;
    });
  }

  /** The value of an expression that needs nothing but parameters, mappings and conditions. */
  evaluate(value: Json | undefined): Json | undefined {
    if (Array.isArray(value)) {
      const items = value.map((item) => this.evaluate(item));
      return items.includes(undefined) ? undefined : (items as Json[]);
    }
    if (!isMap(value)) return value;
    const [name, argument] = Object.entries(value)[0] ?? [];
    if (name === 'Ref') return this.parameter(String(argument));
    if (name === 'Fn::If') {
      const [test, yes, no] = asList<Json>(argument);
      const truth = this.condition(String(test));
      return truth === undefined ? undefined : this.evaluate(truth ? yes : no);
    }
    const operands = this.evaluate(argument);
    if (!Array.isArray(operands)) return undefined;
    const [first, second] = operands;
    if (name === 'Fn::FindInMap') return dig(this.template.Mappings, operands.slice(0, 3).map(String));
    if (name === 'Fn::Split' && typeof second === 'string') return second.split(String(first));
    if (!Array.isArray(second)) return undefined;
    if (name === 'Fn::Join') return second.join(String(first));
    return name === 'Fn::Select' ? second[Number(first)] : undefined;
  }

  /** Whether a value holds a parameter, a pseudo parameter or a condition that is not decided here. */
  leavesOpen(value: Json | undefined): boolean {
    const isOpen = (name: string): boolean =>
      !Object.hasOwn(this.values, name) &&
      name !== 'AWS::NoValue' &&
      (name.startsWith('AWS::') || Object.hasOwn(asMap(this.template.Parameters), name));
    return [...mapsIn(value)].some((map) => this.isOpenChoice(map) || namesIn(map).some(isOpen));
  }

  /** Whether a value is an `Fn::If` whose branch is not decided here. */
  isOpenChoice(value: Json | undefined): boolean {
    const [name, yes, no] = asList<Json>(asMap(value)['Fn::If']);
    if (name === undefined) return false;
    const truth = this.condition(String(name));
    return truth === undefined || this.isOpenChoice(truth ? yes : no);
  }

  private parameter(name: string): Json | undefined {
    const text = own(this.values, name);
    const declaration = asMap(own(asMap(this.template.Parameters), name));
    return readParameter(declaration).kind === 'list' ? text?.split(',').map((item) => item.trim()) : text;
  }

  private truth(test: Json | undefined): boolean | undefined {
    if (typeof test === 'boolean') return test;
    const [name, argument] = Object.entries(asMap(test))[0] ?? [];
    const operands = asList<Json>(argument);
    switch (name) {
      case 'Condition':
        return this.condition(String(argument));
      case 'Fn::Not':
        return not(this.truth(operands[0]));
      case 'Fn::And':
        return allOf(operands.map((each) => this.truth(each)));
      case 'Fn::Or':
        return not(allOf(operands.map((each) => not(this.truth(each)))));
      case 'Fn::Equals': {
        const [a, b] = operands.map((each) => this.evaluate(each));
        return a === undefined || b === undefined ? undefined : String(a) === String(b);
      }
      default:
        return undefined;
    }
  }
}

/** What is known of a deployment's values, and what is only assumed. */
export interface Scenarios {
  /** The values that will be sent. */
  readonly sent: Scenario;
  /** Those, and the default of each parameter that nothing is known of. */
  readonly assumed: Scenario;
}

export function scenariosOf(template: JsonMap, { parameters = {}, usesDefaults, region }: CheckOptions): Scenarios {
  const sent: [string, string][] = region === undefined ? [] : [[REGION, region]];
  const defaults: [string, string][] = [];
  for (const [name, declaration] of Object.entries(asMap(template.Parameters))) {
    const info = readParameter(asMap(declaration));
    const given = own(parameters, name);
    const value = given === undefined ? (info.default as Json | undefined) : given;
    // A secret stays out of messages, and a Parameter Store name is not the value.
    if (value === undefined || value === null || isMap(value) || info.secret || info.indirect) continue;
    const text = asList(value).join(',');
    if (!STANDS_FOR_ANOTHER.test(text)) (given !== undefined || usesDefaults ? sent : defaults).push([name, text]);
  }
  return {
    sent: new Scenario(template, Object.fromEntries(sent)),
    assumed: new Scenario(template, Object.fromEntries([...sent, ...defaults])),
  };
}

/** A dynamic reference, or the rehearsal's placeholder for a value that only a cloud could give. */
const STANDS_FOR_ANOTHER = /\{\{resolve:|unknown-[\da-f]{12}/;

/** The names that a `Ref` or an `Fn::Sub` reads. */
export function namesIn(call: JsonMap): string[] {
  if (!isNative(call)) return [];
  const [text, variables] = asList<Json>(call['Fn::Sub']);
  if (typeof text === 'string') return namesInSub(text, asMap(variables));
  return typeof call.Ref === 'string' ? [call.Ref] : [];
}

function not(truth: boolean | undefined): boolean | undefined {
  return truth === undefined ? undefined : !truth;
}

function allOf(truths: readonly (boolean | undefined)[]): boolean | undefined {
  if (truths.includes(false)) return false;
  return truths.includes(undefined) ? undefined : true;
}
