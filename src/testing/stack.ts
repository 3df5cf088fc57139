import { AssertionError } from 'node:assert';
import type { Compilation } from '../compiler/compilation.js';
import type { Project } from '../compiler/project.js';
import type { EmittedData } from '../dsl/definitions/rule.js';
import type { StackView } from '../providers/contract/checks.js';
import { formatProblem, type Problem } from '../support/errors.js';
import { fold, suggest } from '../support/names.js';
import { asMap } from '../support/values.js';
import { type Finding, type FindingOptions, problemOf } from '../tools/validate/finding.js';
import { differences, type Pattern } from './match.js';

/** One resource of a compiled template. */
export interface TestResource {
  /** Its logical name. */
  readonly name: string;
  readonly type: string;
  /** The whole resource, and the part of it under `Properties`, in the cloud's own spelling. */
  readonly body: EmittedData;
  readonly properties: EmittedData;
}

/**
 * A compiled template, or one of its children. Names match whatever their case and separators.
 *
 * @example
 * const stack = await compileTemplate('jobs');
 * stack.hasResource('AWS::SQS::Queue', { VisibilityTimeout: 60 });
 * await stack.assertValid();
 */
export interface TestStack {
  /** The template in the cloud's syntax, less its children. */
  readonly template: EmittedData;
  /** The compiler's warnings, for the whole tree. */
  readonly warnings: readonly Problem[];
  /** Its resources of a type, or all of them. */
  resources(type?: string): TestResource[];
  /** The resource with a logical name. It fails if there is none. */
  resource(name: string): TestResource;
  /** A nested stack, as `Child` or `Child/Grandchild`. It fails if there is none. */
  child(path: string): TestStack;
  /** Fails unless a resource of this type has properties like these, and gives the first that has. */
  hasResource(type: string, properties?: Pattern): TestResource;
  /** Fails unless it has exactly so many resources of this type. */
  hasResourceCount(type: string, count: number): void;
  /** Fails unless it has this parameter, with a declaration like the pattern. */
  hasParameter(name: string, declaration?: Pattern): void;
  /** Fails unless it has this output, with a declaration like the pattern. */
  hasOutput(name: string, declaration?: Pattern): void;
  /** Gives what `sfn validate` finds in the template and its children. */
  validate(options?: FindingOptions): Promise<Finding[]>;
  /** Gives what `sfn lint` finds in the template and its children. */
  lint(options?: FindingOptions): Promise<Finding[]>;
  /** Fails if `validate` finds an error. */
  assertValid(options?: FindingOptions): Promise<void>;
}

export function testStack(
  view: StackView,
  compilation: Compilation,
  project: Project,
  warnings: readonly Problem[],
): TestStack {
  const { keys } = compilation.provider.dialect;
  const all = view.resources.map(({ name, type, body, properties }) => ({ name, type, body, properties }));
  const resources = (type?: string): TestResource[] =>
    all.filter((each) => type === undefined || each.type.toLowerCase() === type.toLowerCase());

  function declares(what: string, section: string, typed: string, pattern: Pattern): void {
    const name = named(what, typed, Object.keys(asMap(view.stack.body[section])));
    const found = differences(view.valueAt([section, name]), pattern);
    if (found.length > 0) fail(`the ${what} ${name} is not as expected`, found);
  }

  const stack: TestStack = {
    template: view.template,
    warnings: [...warnings, ...compilation.warnings],
    resources,
    resource(typed) {
      const name = named(
        'resource',
        typed,
        all.map((each) => each.name),
      );
      return all.find((each) => each.name === name) as TestResource;
    },
    child(path) {
      const descend = ({ children }: StackView, typed: string): StackView =>
        children.get(named('stack', typed, [...children.keys()])) as StackView;
      return testStack(path.split('/').reduce(descend, view), compilation, project, warnings);
    },
    hasResource(type, pattern = {}) {
      const tried = resources(type).map((each) => ({ each, found: differences(each.properties, pattern) }));
      const [nearest] = tried.sort((a, b) => a.found.length - b.found.length);
      if (!nearest)
        return fail(`no resource has the type ${type}`, [
          suggest(
            type,
            all.map((each) => each.type),
          ),
        ]);
      if (nearest.found.length === 0) return nearest.each;
      return fail(`no ${type} has such properties; the nearest is ${nearest.each.name}`, nearest.found);
    },
    hasResourceCount(type, count) {
      const names = resources(type).map(({ name }) => name);
      if (names.length !== count) fail(`the count of ${type} is ${names.length}, not ${count}`, names);
    },
    hasParameter: (name, pattern = {}) => declares('parameter', keys.parameters, name, pattern),
    hasOutput: (name, pattern = {}) => declares('output', keys.outputs, name, pattern),
    validate: async (options) =>
      (await import('../tools/validate/validate.js')).validateCompilation(compilation, project, options),
    lint: async (options) => new (await import('../tools/lint/lint.js')).Linter(options).lint(compilation, project),
    async assertValid(options) {
      const errors = (await stack.validate(options)).filter(({ severity }) => severity === 'error');
      if (errors.length > 0)
        fail(
          'the template is not valid',
          errors.map((error) => formatProblem(problemOf(error))),
        );
    },
  };
  return stack;
}

function named(what: string, typed: string, names: readonly string[]): string {
  const name = names.includes(typed) ? typed : names.find((each) => fold(each) === fold(typed));
  return name ?? fail(`no ${what} named '${typed}'`, [suggest(typed, names) ?? 'the template has none']);
}

function fail(message: string, details: readonly (string | undefined)[]): never {
  throw new AssertionError({ message: [message, ...details.filter(Boolean)].join('\n  ') });
}
