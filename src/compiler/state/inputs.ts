import type { NestRequest } from '../../dsl/builder/host.js';
import type { CompileParameter } from '../../dsl/definitions/compile-parameter.js';
import { problemAt } from '../../dsl/origin.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';
import { parsePairs } from '../../support/pairs.js';
import { own } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';
import { type CompileValues, GivenValues, keyOf } from './given.js';
import { type Declared, State } from './state.js';
import { compileValue } from './value.js';

type Given = Readonly<Record<string, unknown>>;

/** A compile-time parameter that has been given no value. */
export interface CompileQuestion {
  /** As on the command line: `shards`, or `Child__shards`. */
  readonly name: string;
  readonly declaration: CompileParameter;
  /** What is wrong with an answer, if anything. */
  check(answer: string): string | undefined;
}

/** Where the values of compile-time parameters come from. */
export interface StateOptions {
  /** Values by name; a child's is `Child__name`. An unknown name is an error. */
  readonly compileParameters?: Given;
  /** JSON or YAML files of values, which `compileParameters` beats. They are merged deeply, and the last wins. */
  readonly compileParametersFile?: string | readonly string[];
  /** `name:value` texts as on the command line, which beat `compileParameters`. */
  readonly compileParameterPairs?: readonly string[];
  /** Values that apply only where a template declares their name, and that all of those above beat. */
  readonly sharedCompileParameters?: Given;
  /** What each deployed stack's `CompileState` holds, by its path: `''` or `Child/Grandchild`. */
  readonly recordedState?: Readonly<Record<string, Given>>;
  /** Asks for a value. Undefined takes the default. */
  readonly ask?: (question: CompileQuestion) => Promise<string | undefined>;
}

/** What commands add to a caller's options. */
export interface ConfiguredState {
  /** The top of the configuration. It serves many templates, so a name that one lacks is no mistake. */
  readonly configured?: CompileValues;
  /** The stack's own entry in the configuration. */
  readonly stackEntry?: CompileValues;
  /** Every value is meant for several templates, so no name is unknown. */
  readonly allowsUnknownNames?: boolean;
}

/** Resolves the compile-time values of one compile, stack by stack, the root first. */
export class StateInputs {
  private readonly given: GivenValues;
  private readonly known = new Map<string, string>();

  constructor(
    private readonly options: StateOptions & ConfiguredState,
    warn: (problem: Problem) => void,
  ) {
    this.given = new GivenValues(warn);
  }

  /** A child's value may be given under either of its paths. */
  async resolve(
    { path, pathInCode }: Pick<Composed, 'path' | 'pathInCode'>,
    declared: ReadonlyMap<string, Declared>,
    request?: NestRequest,
  ): Promise<State> {
    if (path.length === 0) await this.gather(declared);
    const handed = byFoldedName(request?.compileParameters);
    const recorded = byFoldedName(own(this.options.recordedState ?? {}, path.join('/')));
    const problems = request ? undeclared(request, declared) : [];
    const values = new Map<string, unknown>();

    for (const [key, { name, declaration, place }] of declared) {
      const full = [...path, name].join('__');
      const names = [[...pathInCode, name].join('__'), full];
      for (const each of names) this.known.set(keyOf(each), each);
      const given = names.map((each) => this.given.byKey.get(keyOf(each))).find(Boolean);
      const stated = given?.value ?? handed.get(key);
      const mayAsk = path.length === 0 || declaration.promptWhenNested !== false;
      const input =
        stated ?? recorded.get(key) ?? (mayAsk ? await this.ask(full, declaration) : undefined) ?? declaration.default;
      try {
        if (input === undefined) throw missing(full, declaration, request !== undefined);
        values.set(key, compileValue(full, declaration, input));
      } catch (error) {
        if (!(error instanceof SparkleError)) throw error;
        const kept = stated === undefined && recorded.has(key);
        const hint = kept ? `that is the value that the stack recorded; give another with -o ${full}:VALUE` : undefined;
        const at = given?.place ?? request?.origin.place() ?? place();
        problems.push(...error.problems.map((problem) => ({ hint, ...problem, place: at })));
      }
    }
    // A misspelt name explains a missing value, so both are reported together.
    if (problems.length > 0) throw new SparkleError([...this.unknown(false), ...problems]);
    return new State(declared, values);
  }

  /** The given names that no template declared. Names for children are judged only after every child is composed. */
  unknown(composed: boolean): Problem[] {
    const settled = (key: string): boolean => composed || !key.includes('/');
    return [...this.given.byKey]
      .filter(([key, { required }]) => required && settled(key) && !this.known.has(key))
      .map(([, { name, place }]) => ({
        message: `no compile-time parameter named '${name}'`,
        place,
        hint: suggest(name, this.known.values()) ?? 'the template declares none',
      }));
  }

  private async gather(declared: ReadonlyMap<string, Declared>): Promise<void> {
    const { given, options } = this;
    const { configured = {}, stackEntry = {}, compileParameterPairs = [] } = options;
    // A child's names are not known until its parent has run, so any name of the form `Child__name` is accepted.
    const isDeclared = (name: string): boolean => declared.has(fold(name)) || /^[\w-]+__[\w-]+$/.test(name);
    const pairs = parsePairs('--compile-parameters', compileParameterPairs, isDeclared);
    const required = !options.allowsUnknownNames;
    given.add(Object.entries(configured.compileParameters ?? {}), false);
    await given.addFiles(configured.compileParametersFile, false);
    given.add(Object.entries(options.sharedCompileParameters ?? {}), false);
    given.add(Object.entries(stackEntry.compileParameters ?? {}), required);
    await given.addFiles(stackEntry.compileParametersFile, required);
    await given.addFiles(options.compileParametersFile, required);
    given.add([...Object.entries(options.compileParameters ?? {}), ...pairs], required);
  }

  private async ask(name: string, declaration: CompileParameter): Promise<string | undefined> {
    if (declaration.type === 'complex' && declaration.default !== undefined) return undefined;
    return this.options.ask?.({
      name,
      declaration,
      check(answer): string | undefined {
        try {
          compileValue(name, declaration, answer);
          return undefined;
        } catch (error) {
          if (error instanceof SparkleError) return error.problems[0]?.message;
          throw error;
        }
      },
    });
  }
}

function byFoldedName(values: Given = {}): Map<string, unknown> {
  return new Map(Object.entries(values).map(([name, value]) => [fold(name), value]));
}

function undeclared(request: NestRequest, declared: ReadonlyMap<string, Declared>): Problem[] {
  const names = [...declared.values()].map(({ name }) => name);
  return Object.keys(request.compileParameters)
    .filter((name) => !declared.has(fold(name)))
    .map((name) =>
      problemAt(request.origin, `${request.name} has no compile-time parameter named '${name}'`, suggest(name, names)),
    );
}

function missing(name: string, { description }: CompileParameter, nested: boolean): SparkleError {
  return new SparkleError({
    message: `the compile-time parameter '${name}' needs a value${description ? ` (${description})` : ''}`,
    hint: `give it with -o ${name}:VALUE${nested ? ', or in the compileParameters of t.nest' : ''}`,
  });
}
