import { suggest } from '../../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { computed, isKnown, labelOf } from '../../../../values/marks.js';
import type { ParameterInfo, Values } from '../../../contract/templates.js';
import { call, text } from '../expression/index.js';
import { field, sameText, spellingOf } from '../keys.js';
import { asInteger } from '../long-integers.js';
import { parametersOf } from '../parameters.js';
import { type BoundFunction, evaluate, evaluateNode, type Frame, isLoopList, unroll } from './expressions.js';
import { EvaluationError, failEvaluation, str } from './functions/values.js';

/** ARM's limit on a whole template, once it is expanded. */
const MAX_BYTES = 4 * 1024 * 1024;

/** Gives a parameter's value, from the one that it was given or else its default. Undefined if it has neither. */
export type AcceptParameter = (name: string, info: ParameterInfo, value: Json | undefined) => Json;

/** A template's parameters, variables and functions. Each value is worked out once, when it is first needed. */
export class Names {
  readonly parameters: Readonly<Record<string, ParameterInfo>>;
  readonly variables: readonly string[];
  private readonly known = new Map<string, Json>();
  private readonly pending = new Set<string>();

  constructor(
    private readonly template: JsonMap,
    private readonly given: Values,
    private readonly frame: Frame,
    private readonly accept: AcceptParameter,
  ) {
    this.parameters = parametersOf(template);
    this.variables = variablesOf(template);
  }

  parameter(typed: string): Json {
    if (!isKnown(typed)) return this.anyOf('parameters', typed, Object.keys(this.parameters));
    const name = spellingOf(this.parameters, typed) ?? missing('parameter', typed, Object.keys(this.parameters));
    return this.once(`the parameter ${name}`, () => {
      const info = own(this.parameters, name) as ParameterInfo;
      const given = field(this.given, name);
      // To ARM, null is the same as no value.
      if ((given ?? null) !== null)
        return this.accept(name, info, info.kind === 'number' ? asInteger(given ?? 0) : given);
      const fallback = field(this.template, 'parameters', name, 'defaultValue') ?? null;
      return this.accept(name, info, info.default === undefined ? given : evaluate(fallback, this.frame));
    });
  }

  variable(name: string): Json {
    if (!isKnown(name)) return this.anyOf('variables', name, this.variables);
    return this.once(`the variable ${name.toLowerCase()}`, () => {
      const variables = field(this.template, 'variables');
      const value = field(variables, name);
      if (value !== undefined) return inVariable(name, () => evaluate(value, this.frame));
      const loop = asList(field(variables, 'copy')).find((each) => sameText(field(each, 'name'), name));
      if (loop === undefined) return missing('variable', name, this.variables);
      return inVariable(name, () => unroll(loop, this.frame));
    });
  }

  /** A function that the template defines, named `namespace.member`. Its arguments are its only parameters. */
  defined(name: string): BoundFunction | undefined {
    const dot = name.lastIndexOf('.');
    const definition = asList(field(this.template, 'functions'))
      .filter((each) => sameText(field(each, 'namespace'), name.slice(0, dot)))
      .map((each) => field(each, 'members', name.slice(dot + 1)))
      .find((each) => each !== undefined);
    if (definition === undefined) return undefined;
    const names = asList(field(definition, 'parameters')).map((each) => String(field(each, 'name')));
    return (...args) => {
      if (args.length !== names.length) failEvaluation(`${name}() takes ${names.length} arguments, not ${args.length}`);
      const parameter = (wanted: Json): Json => {
        const index = names.findIndex((each) => sameText(wanted, each));
        return index < 0 ? missing('parameter', str(wanted), names) : (args[index] ?? null);
      };
      const find: Frame['find'] = (inner) => (inner === 'parameters' ? parameter : this.frame.find(inner));
      return this.withoutCycle(`the function ${name.toLowerCase()}`, () =>
        evaluate(field(definition, 'output', 'value') ?? null, { ...this.frame, find }),
      );
    };
  }

  /** A lookup by an unknown name may give any value of its section. */
  private anyOf(section: string, name: string, names: readonly string[]): string {
    const values = names.map((each) => evaluateNode(call(section, text(each)), this.frame));
    return computed(`${section}(${labelOf(name)})`, [name, ...values]);
  }

  private once(what: string, work: () => Json): Json {
    if (!this.known.has(what)) this.known.set(what, this.withoutCycle(what, work));
    return this.known.get(what) as Json;
  }

  private withoutCycle(what: string, work: () => Json): Json {
    if (this.pending.has(what)) failEvaluation(`${what} depends on itself`);
    this.pending.add(what);
    try {
      const value = work();
      const isTooLarge = JSON.stringify(value).length > MAX_BYTES;
      return this.frame.attempt('invalid', [what], () => (isTooLarge ? failEvaluation(`${what} is over 4 MB`) : value));
    } finally {
      this.pending.delete(what);
    }
  }
}

/** Names the variable in an error that does not yet say which variable or parameter it is about. */
function inVariable(name: string, work: () => Json): Json {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EvaluationError) || /^the (variable|parameter) /.test(error.message)) throw error;
    return failEvaluation(`the variable ${name}: ${error.message}`);
  }
}

/** The names of a template's variables, with those that its loops make. */
export function variablesOf(template: JsonMap): string[] {
  return Object.entries(asMap(field(template, 'variables'))).flatMap(([name, value]) =>
    isLoopList(name, value) ? value.map((loop) => String(field(loop, 'name'))) : name,
  );
}

function missing(kind: string, name: string, declared: readonly string[]): never {
  const hint = suggest(name, declared);
  return failEvaluation(`the template has no ${kind} '${name}'${hint ? ` (${hint})` : ''}`);
}
