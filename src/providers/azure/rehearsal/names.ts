import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { ParameterInfo, Values } from '../../contract/provider.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { failEvaluation, isOpaque, madeUp, shown, str, toText, typeOf } from '../model/functions/values.js';
import { field, sameText, spellingOf } from '../model/keys.js';
import { asInteger, asPlainValue } from '../model/long-integers.js';
import { armType, isVaultReference, parametersOf } from '../model/parameters.js';
import { evaluate, type Frame, isLoopList, unroll } from './evaluate.js';

/** A template's parameters, variables and functions. Each value is worked out once, when it is first needed. */
export class Names {
  private readonly known = new Map<string, Json | undefined>();
  private readonly declared: Record<string, ParameterInfo>;

  constructor(
    private readonly template: JsonMap,
    private readonly given: Values,
    private readonly frame: Frame,
  ) {
    this.declared = parametersOf(template);
  }

  /** Checks every parameter and variable, as ARM does before it deploys anything, and gives the parameters. */
  settle(): Values {
    const unexpected = Object.keys(this.given).find((name) => spellingOf(this.declared, name) === undefined);
    if (unexpected !== undefined) missing('parameter', unexpected, this.declared);
    const parameters = mapValues(this.declared, (_, name) => {
      const [given, value] = [field(this.given, name), this.parameter(name)];
      return given !== undefined && isVaultReference(given) ? given : asPlainValue(value);
    });
    for (const [name, value] of Object.entries(asMap(field(this.template, 'variables')))) {
      for (const each of isLoopList(name, value) ? value.map((loop) => str(field(loop, 'name'))) : [name])
        this.variable(each);
    }
    return parameters;
  }

  parameter(typed: string): Json {
    const name = spellingOf(this.declared, typed) ?? missing('parameter', typed, this.declared);
    return this.once(`the parameter ${name}`, () => {
      const info = own(this.declared, name) as ParameterInfo;
      const given = field(this.given, name);
      if (given === undefined && info.default === undefined) failEvaluation(`the parameter ${name} needs a value`);
      if (isVaultReference(given)) return madeUp(`vault.${name}`);
      const converted = given !== undefined && info.kind === 'number' ? asInteger(given) : given;
      const value = converted ?? evaluate(field(this.template, 'parameters', name, 'defaultValue') ?? null, this.frame);
      const problem = value === null && info.default === null ? undefined : violation(info, value);
      if (problem) failEvaluation(`the parameter ${name} ${problem}${info.secret ? '' : `, not ${shown(value)}`}`);
      return value;
    });
  }

  variable(name: string): Json {
    return this.once(`the variable ${name.toLowerCase()}`, () => {
      const variables = asMap(field(this.template, 'variables'));
      const value = field(variables, name);
      if (value !== undefined) return evaluate(value, this.frame);
      const loop = asList(field(variables, 'copy')).find((each) => sameText(field(each, 'name'), name));
      return unroll(loop ?? missing('variable', name, variables), this.frame);
    });
  }

  /** A function that the template defines, named `namespace.member`. It sees only its own arguments. */
  defined(name: string): ((...args: Json[]) => Json) | undefined {
    const dot = name.lastIndexOf('.');
    const definition = asList(field(this.template, 'functions'))
      .filter((each) => sameText(field(each, 'namespace'), name.slice(0, dot)))
      .map((each) => field(each, 'members', name.slice(dot + 1)))
      .find((each) => each !== undefined);
    if (definition === undefined) return undefined;
    const names = asList(field(definition, 'parameters')).map((each) => str(field(each, 'name')));
    return (...args) => {
      if (args.length !== names.length) failEvaluation(`${name}() takes ${names.length} arguments, not ${args.length}`);
      const values = Object.fromEntries(names.map((each, index) => [each, args[index] ?? null]));
      const parameter = (wanted: Json): Json =>
        values[spellingOf(values, str(wanted)) ?? missing('parameter', str(wanted), values)] ?? null;
      const find: Frame['find'] = (inner) => (inner === 'parameters' ? parameter : this.frame.find(inner));
      const result = this.once(`the function ${name}`, () =>
        evaluate(field(definition, 'output', 'value') ?? null, { ...this.frame, find }),
      );
      this.known.delete(`the function ${name}`);
      return result;
    };
  }

  private once(what: string, work: () => Json): Json {
    if (this.known.has(what)) {
      const value = this.known.get(what);
      return value === undefined ? failEvaluation(`${what} depends on itself`) : value;
    }
    this.known.set(what, undefined);
    const value = work();
    this.known.set(what, value);
    return value;
  }
}

function missing(kind: string, name: string, declared: object): never {
  const hint = suggest(name, Object.keys(declared));
  return failEvaluation(`the template has no ${kind} '${name}'${hint ? ` (${hint})` : ''}`);
}

/** Why a value does not have this type. */
export function wrongType(declared: Json | undefined, value: Json): string | undefined {
  const wanted = armType(declared);
  const fits = typeOf(value) === wanted && (wanted !== 'int' || Number.isInteger(Number(toText(value))));
  return !wanted || fits || (typeof value === 'string' && isOpaque(value)) ? undefined : `must be of type ${wanted}`;
}

function violation(info: ParameterInfo, value: Json): string | undefined {
  const wrong = wrongType(info.type, value);
  if (wrong || isOpaque(value)) return wrong;
  // A pattern is only a note in the metadata to ARM.
  return violatedConstraint(asPlainValue(value), { ...info, allowedPattern: undefined });
}
