// Plans are explained by comparing two versions of a stack, each with its parameters, conditions and nesting worked out.

import { secretsOf } from '../../comparison/compare.js';
import type { CloudIdentity } from '../../providers/contract/driver.js';
import type {
  Environment,
  EvaluatedOutput,
  EvaluatedResource,
  EvaluatedStack,
  Import,
  Language,
} from '../../providers/contract/language.js';
import type { Outline, OutlineResource, Values } from '../../providers/contract/templates.js';
import { nestedIn, pathOf, splitPath } from '../../providers/neutral/stack-paths.js';
import { Memo } from '../../support/memo.js';
import { asMap, isMap, type Json, mapValues, own } from '../../support/values.js';
import { PENDING, placeholder, SECRET } from '../../values/marks.js';
import { MASK } from '../../values/secrets.js';

export interface PlacedResource extends EvaluatedResource {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** The position of its `source` among its stack's resources. */
  readonly index: number;
}

/** The resources of a stack and its children by path, each nested stack just before its contents. */
export type ResolvedResources = ReadonlyMap<string, PlacedResource>;

export interface PlacedOutput extends EvaluatedOutput {
  readonly stack: string;
}

/** One version of a stack and all that it nests, evaluated. */
export interface ResolvedStack {
  readonly resources: ResolvedResources;
  /** By path: `Child/Name`. */
  readonly outputs: ReadonlyMap<string, PlacedOutput>;
  imports(): Import[];
  /** False if the provider has no evaluator, so that values are as they are written. */
  readonly isEvaluated: boolean;
}

export interface StackVersion {
  readonly outline: Outline | undefined;
  /** The root's values. A parameter that has none takes its default. */
  readonly parameters: Values;
}

export interface ResolveOptions extends CloudIdentity, Pick<Environment, 'keepsAttributes'> {
  readonly language: Language;
  readonly stackName: string;
  /** Every version that is compared. A parameter that is secret in any of them is masked in all. */
  readonly outlines: readonly (Outline | undefined)[];
}

/** No secret parameter's value is in the result. */
export function resolveStack({ outline, parameters }: StackVersion, options: ResolveOptions): ResolvedStack {
  const { language, account, region } = options;
  const versions = options.outlines.map((each) => nestedIn(each));
  const secretsAt = (path: string): string[] => secretsOf(...versions.map((stacks) => stacks.get(path)));
  const evaluators = new Map<string, EvaluatedStack>();
  const values = new Memo<Json | undefined>();

  function open(path: string, template: Outline, given: (name: string) => Json | undefined): EvaluatedStack {
    const secrets = secretsAt(path);
    const context: Environment = {
      path,
      account,
      region,
      stackName: path === '' ? options.stackName : undefined,
      secretsAt,
      keepsAttributes: options.keepsAttributes,
      parameter(name) {
        const value = values.get(`parameter ${path} ${name}`, undefined, () => given(name));
        if (secrets.includes(name) || value === MASK) return SECRET;
        const taken = value ?? (own(template.parameters, name)?.default as Json | undefined);
        return taken === undefined ? placeholder(pathOf(path, name)) : taken;
      },
      childOutput: (child, name) =>
        values.get(`output ${path} ${child.id} ${name}`, undefined, () => openChild(path, child)?.output(name)),
    };
    const evaluator = language.evaluate?.(template, context) ?? asWritten(template);
    evaluators.set(path, evaluator);
    return evaluator;
  }

  function openChild(parent: string, resource: OutlineResource, id: string = resource.id): EvaluatedStack | undefined {
    const path = pathOf(parent, id);
    const given = (name: string): Json | undefined => evaluators.get(parent)?.argument?.(resource, name, id);
    return resource.child && (evaluators.get(path) ?? open(path, resource.child, given));
  }

  const found = new Map<string, PlacedResource>();
  const outputs = new Map<string, PlacedOutput>();
  const stacks: EvaluatedStack[] = [];
  function collect(stack: string, evaluator: EvaluatedStack, template: Outline, outlinePath: string = ''): void {
    stacks.push(evaluator);
    for (const output of evaluator.outputs?.() ?? declaredOutputs(evaluator, template)) {
      outputs.set(pathOf(stack, output.name), { ...output, stack });
    }
    const indexes = new Map(template.resources.map((source, index) => [source, index]));
    for (const resource of evaluator.resources()) {
      const { id, source } = resource;
      const path = pathOf(stack, id);
      const childPath = pathOf(outlinePath, source.id);
      const body = source.child ? asMap(maskArguments(resource.body, secretsAt(childPath))) : resource.body;
      found.set(path, { ...resource, body, stack, index: indexes.get(source) ?? 0 });
      const child = resource.child ?? (evaluator.argument && openChild(stack, source, id));
      if (child && source.child) collect(path, child, source.child, childPath);
    }
  }
  if (outline)
    collect(
      '',
      open('', outline, (name) => own(parameters, name)),
      outline,
    );
  const imports = (): Import[] => stacks.flatMap((stack) => stack.imports?.() ?? []);
  return { resources: found, outputs, imports, isEvaluated: language.evaluate !== undefined };
}

/** An output that cannot be evaluated may get a new value at any deployment. */
function declaredOutputs(stack: EvaluatedStack, { outputs }: Outline): EvaluatedOutput[] {
  return Object.keys(outputs).map((name) => ({ name, value: stack.output(name) ?? placeholder(name, PENDING) }));
}

/** For a provider that has no evaluator. */
function asWritten({ resources }: Outline): EvaluatedStack {
  return {
    resources: () => resources.map((source) => ({ id: source.id, type: source.type, body: source.body, source })),
    output: () => undefined,
    argument: () => undefined,
  };
}

/** Masks what a stack resource passes to its child's secret parameters. */
function maskArguments(value: Json, secrets: readonly string[]): Json {
  if (Array.isArray(value)) return value.map((item) => maskArguments(item, secrets));
  if (!isMap(value)) return value;
  return mapValues(value, (item, key) => (secrets.includes(key) ? SECRET : maskArguments(item, secrets)));
}

/** Whether an evaluated ID, of which only the cloud can compute a part, could turn out to be this one. */
export function couldBeNamed(evaluated: string, id: string): boolean {
  return (
    evaluated.includes('${') &&
    id.startsWith(evaluated.slice(0, evaluated.indexOf('${'))) &&
    id.endsWith(evaluated.slice(evaluated.lastIndexOf('}') + 1))
  );
}

/** The path that a deployed nested stack has among evaluated resources. Undefined if none or several could be it. */
export function evaluatedPath(resources: ResolvedResources, stack: string): string | undefined {
  if (stack === '' || resources.has(stack)) return stack;
  const [parent, id] = splitPath(stack);
  const above = evaluatedPath(resources, parent);
  const children = [...resources].filter(([, each]) => each.stack === above && each.source.child);
  const exact = children.find(([, each]) => each.id === id);
  const [found, rival] = exact ? [exact] : children.filter(([, each]) => couldBeNamed(each.id, id));
  return rival ? undefined : found?.[0];
}
