import { orderedKeys } from '../../../../support/key-order.js';
import { suggest } from '../../../../support/names.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own, put } from '../../../../support/values.js';
import { asChoice, callWithMarks, computed, isKnown, unresolvedCall } from '../../../../values/marks.js';
import type { EvaluatedOutput } from '../../../contract/language.js';
import { isSame } from '../equality.js';
import { isNative, LANGUAGE_EXTENSIONS, PSEUDO_PARAMETERS } from '../keys.js';
import { isListType, readParameter } from '../parameters.js';
import { transformsOf } from '../templates.js';
import { mirroredAttribute } from './attributes.js';
import { truthOf } from './conditions.js';
import type { Environment, Place, Resource, Truth } from './environment.js';
import { FUNCTIONS } from './functions.js';
import { type LoopReader, unroll } from './loops.js';
import { markDynamicReferences } from './marked-text.js';
import { Resources } from './resources.js';
import { asArgument, EvaluationError, isUnknownList, listOf, type Result, TemplateError, textOf } from './values.js';

/**
 * The one reader of CloudFormation's functions, conditions and loops. Checks, plans and the rehearsal differ only in the
 * environment. It works out no more than it is asked for, and what it cannot work out is a mark.
 */
export class Evaluator {
  /** The transforms that may add resources and functions. */
  readonly macros: readonly string[];
  /** A condition that is being evaluated has no truth yet. */
  private readonly truths = new Map<string, Truth | undefined>();
  private conditions: JsonMap | undefined;
  private expanded: Resources | undefined;
  private evaluatedOutputs: EvaluatedOutput[] | undefined;
  private place: Place = [];

  constructor(
    readonly template: JsonMap,
    readonly environment: Environment,
  ) {
    this.macros = transformsOf(template).filter((name) => name !== LANGUAGE_EXTENSIONS);
  }

  get declared(): Resources {
    this.expanded ??= new Resources(this);
    return this.expanded;
  }

  /** In the order in which they are written, less those whose condition is false. */
  resources(): Resource[] {
    return Object.keys(this.declared.declarations).flatMap((id) => this.declared.get(id) ?? []);
  }

  /** Less those whose condition is false, and those that have no value. */
  outputs(): EvaluatedOutput[] {
    this.evaluatedOutputs ??= Object.entries(this.section('Outputs')).flatMap(([name, output]) =>
      this.within(['Outputs', name], () => this.evaluateOutput(name, asMap(output)) ?? []),
    );
    return this.evaluatedOutputs;
  }

  output(name: string): Result {
    return this.outputs().find((output) => output.name === name)?.value;
  }

  /** A value with every function in it evaluated, and with what is `AWS::NoValue` left out. */
  value(written: Result): Result {
    if (Array.isArray(written)) return written.map((item) => this.value(item)).filter((item) => item !== undefined);
    if (!isMap(written)) return this.withReferencesMarked(written);
    if (isNative(written)) return this.withReferencesMarked(this.call(written));
    if ('Fn::Transform' in written) this.noteMacros(written['Fn::Transform']);
    const result: JsonMap = {};
    for (const key of orderedKeys(written)) {
      const evaluated = this.value(written[key]);
      if (evaluated !== undefined) put(result, key, evaluated);
    }
    return result;
  }

  text(written: Result, what: string): string {
    return textOf(this.value(written), what);
  }

  /** The truth of the condition that a value names. */
  condition(written: Json): Truth {
    return this.attempt(written, () => {
      const name = this.text(written, 'the name of a condition');
      return this.truths.get(name) ?? this.decide(name);
    });
  }

  /** The truth of a test, such as an assertion of a rule. */
  truth(test: Json): Truth {
    return this.attempt(test, () => truthOf(test, this));
  }

  equal(a: Json, b: Json): Truth {
    const operands = [a, b].map(asArgument);
    return this.environment.equal?.(a, b) ?? (callWithMarks('Equals', operands, () => isSame(a, b)) as Truth);
  }

  /** What `Ref` gives. */
  reference(name: string): Result {
    if (name === 'AWS::NoValue') return undefined;
    if (PSEUDO_PARAMETERS.includes(name)) return this.environment.pseudoParameter(name);
    const declaration = own(asMap(this.template.Parameters), name);
    if (declaration === undefined) return this.resourcesInReach().lookUp(name).known.ref();
    const info = readParameter(asMap(declaration));
    const value = this.environment.parameter(name, info);
    const text = asList(value).join(',');
    // An unknown part may hold commas of its own, so such a list is left as its text.
    if (!isListType(info.type) || !isKnown(text)) return text;
    return text.split(',').map((item) => item.trim());
  }

  /** What `Fn::GetAtt` gives for `Name.Attribute`. SAM's own references, such as `Api.Stage`, look the same. */
  attribute(dotted: string): Json {
    if (!isKnown(dotted)) return unresolvedCall('GetAtt', [dotted]);
    const resources = this.resourcesInReach();
    const parts = dotted.split('.');
    const length = resources.sam?.resolve(parts.slice(0, 2).join('.')) ? 2 : 1;
    const { resource, known } = resources.lookUp(parts.slice(0, length).join('.'));
    const name = parts.slice(length).join('.');
    if (name === '') return known.ref();
    const isMirrored = resource && !this.environment.keepsAttributes;
    return (isMirrored ? mirroredAttribute(resource, name) : undefined) ?? known.attribute(name);
  }

  /** A section with its loops unrolled, and without its `Fn::Transform`. */
  section(name: string, onEntry?: LoopReader['onEntry']): JsonMap {
    const itemsOf = (collection: Json): string[] => {
      const items = this.attempt(collection, () => {
        this.needExtensions('Fn::ForEach');
        const list = asArgument(this.value(collection));
        // A loop over an unknown list is represented by a single item.
        if (isUnknownList(list)) return list;
        return listOf(list, 'the collection of Fn::ForEach').map((item) => textOf(item, 'each item of Fn::ForEach'));
      });
      return asList(items);
    };
    return this.within([name], () => {
      const reader = { itemsOf, onEntry, report: (error: TemplateError) => this.report(error) };
      const { 'Fn::Transform': macro, ...entries } = unroll(asMap(this.template[name]), reader);
      this.noteMacros(macro);
      return entries;
    });
  }

  /** Evaluates the same parameters, mappings and conditions, where no resource is in reach. */
  withoutResources(changes: Partial<Environment> = {}): Evaluator {
    return new Evaluator({ ...this.template, Globals: {}, Resources: {} }, { ...this.environment, ...changes });
  }

  withReferencesMarked<T extends Result>(value: T): T {
    if (typeof value === 'string') return markDynamicReferences(value, this.environment.dynamicReference) as T;
    if (Array.isArray(value)) return value.map((item) => this.withReferencesMarked(item)) as T;
    return isMap(value) && JSON.stringify(value).includes('{{resolve:')
      ? (mapValues(value as JsonMap, (item) => this.withReferencesMarked(item)) as T)
      : value;
  }

  /** Refuses a function that the template lacks the transform for. */
  needExtensions(name: string): void {
    if (this.template.Transform !== undefined) return;
    this.report(
      new TemplateError(`${name} needs a transform`, `add ${LANGUAGE_EXTENSIONS} to the template's Transform`),
    );
  }

  within<T>(place: Place, work: () => T): T {
    const outer = this.place;
    this.place = place;
    try {
      return work();
    } finally {
      this.place = outer;
    }
  }

  report(error: TemplateError | EvaluationError): void {
    this.environment.report?.(error, this.place);
  }

  /** Reports what `work` finds wrong. Its result is then unknown, and is secret if a secret is among the `inputs`. */
  attempt<T>(inputs: Json, work: () => T): T | string {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof TemplateError || error instanceof EvaluationError)) throw error;
      this.report(error);
      return computed('invalid', this.value(inputs) ?? null);
    }
  }

  private call(written: JsonMap): Result {
    const name = Object.keys(written)[0] ?? '';
    const argument = written[name] ?? null;
    return this.attempt(argument, () => {
      const call = own(FUNCTIONS, name);
      if (call) return call(argument, this);
      if (this.macros.length > 0) return unresolvedCall(name, asList(this.value(argument)));
      throw new TemplateError(`${name} is not a function that can be used here`, suggest(name, Object.keys(FUNCTIONS)));
    });
  }

  private decide(name: string): Truth {
    if (this.truths.has(name)) {
      const chain = [...this.truths].flatMap(([each, truth]) => (truth === undefined ? each : []));
      throw new TemplateError(
        `conditions depend on each other: ${[...chain.slice(chain.indexOf(name)), name].join(' → ')}`,
      );
    }
    if (!this.conditions) {
      // A loop among the conditions cannot use one of them.
      this.conditions = {};
      this.conditions = this.section('Conditions');
    }
    const test = own(this.conditions, name) ?? own(this.expanded?.sam?.conditions ?? {}, name);
    if (test === undefined && isKnown(name)) {
      this.report(new TemplateError(`no condition named '${name}'`, suggest(name, Object.keys(this.conditions))));
    }
    this.truths.set(name, undefined);
    const found = test === undefined ? name : this.within(['Conditions', name], () => this.truth(test));
    const truth = typeof found === 'boolean' ? found : asChoice(computed(name, found));
    this.truths.set(name, this.environment.condition?.(name, truth) ?? truth);
    return this.truths.get(name) ?? truth;
  }

  /** Conditions, rules and the collections of loops are evaluated before any resource. */
  private resourcesInReach(): Resources {
    const [section, name] = this.place;
    const isEarly = section === 'Conditions' || section === 'Rules' || (section !== undefined && name === undefined);
    if (!isEarly) return this.declared;
    const early = this.withoutResources();
    early.place = this.place;
    return early.declared;
  }

  private evaluateOutput(name: string, { Condition, Value, Export }: JsonMap): EvaluatedOutput | undefined {
    const exists = Condition === undefined || this.condition(Condition);
    if (exists === false) return undefined;
    if (Value === undefined) this.report(new TemplateError('an output needs a Value'));
    const textIn = (evaluated: Result, what: string): string | undefined =>
      evaluated === undefined ? undefined : this.attempt(evaluated, () => textOf(evaluated, what));
    const evaluated = this.value(Value);
    const value = textIn(evaluated, "an output's value");
    if (value === undefined) return undefined;
    const exported = textIn(asMap(this.value(Export)).Name, "an export's name");
    const isUncertain = exists !== true || isMap(evaluated);
    return { name, value, ...(exported !== undefined && { export: exported }), ...(isUncertain && { isUncertain }) };
  }

  private noteMacros(calls: Result): void {
    for (const { Name } of asList(calls).map((each) => asMap(each))) {
      this.environment.note?.(`the macro ${String(Name)} was not run, so what it would make is missing`);
    }
  }
}
