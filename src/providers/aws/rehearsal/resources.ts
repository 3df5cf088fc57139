import { asList, asMap, type JsonMap, mapValues } from '../../../support/values.js';
import type { RehearsedResource, RehearsedStack } from '../../contract/rehearsal.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { STACK_TYPE } from '../model/keys.js';
import { overlaid, splitDetached } from '../model/serverless.js';
import { childOf, withoutChild } from '../model/templates.js';
import { stackArn, stackIdentity } from './children.js';
import { evaluate } from './functions.js';
import { type Identity, identityOf } from './identity.js';
import { generatedName } from './names.js';
import { Pending } from './scope.js';
import { type Stage, within } from './stage.js';
import { EvaluationError, TemplateError, textOf } from './values.js';

/**
 * Makes each resource after those that it needs. What it needs is found by evaluating it, since conditions and
 * computed names decide that; the chain is a list and not the call stack, which a long one would overflow.
 */
export function makeResources(stage: Stage, declared: JsonMap): RehearsedResource[] {
  const made: RehearsedResource[] = [];
  const afterwards: (() => void)[] = [];
  for (const first of Object.keys(declared)) {
    const chain = stage.scope.made.has(first) ? [] : [first];
    for (let id = chain.at(-1); id !== undefined; id = chain.at(-1)) {
      const current = id;
      within(stage.position, `Resources.${id}`, () => {
        try {
          made.push(...asList(makeResource(stage, current, asMap(declared[current]), afterwards)));
          chain.pop();
        } catch (error) {
          if (!(error instanceof Pending)) throw error;
          const start = chain.indexOf(error.id);
          chain.push(error.id);
          if (start >= 0) throw new TemplateError(`resources depend on each other: ${chain.slice(start).join(' → ')}`);
        }
      });
    }
  }
  for (const finish of afterwards) finish();
  return made;
}

/** What the resource does not wait for, such as a SAM function's events, is evaluated by a step added to `afterwards`. */
function makeResource(
  stage: Stage,
  id: string,
  declaration: JsonMap,
  afterwards: (() => void)[],
): RehearsedResource | undefined {
  const { session, position, scope } = stage;
  const template = childOf(declaration);
  const { Type: type, Condition, DependsOn, ...body } = withoutChild(declaration);
  if (typeof type !== 'string') throw new TemplateError('a resource needs a Type');
  if (Condition !== undefined && !scope.condition(textOf(evaluate(Condition, scope), 'a condition'))) {
    scope.made.set(id, null);
    return undefined;
  }
  const label = pathOf(position.path, id);
  for (const each of asList(evaluate(DependsOn, scope))) {
    const name = textOf(each, 'each name in DependsOn');
    if (scope.made.get(name) !== null) scope.resource(name);
    else session.context.note(`${label} depends on ${name}, whose condition is false: CloudFormation may refuse that`);
  }

  const fail = (reason: string): void => {
    session.failure ??= { stack: position.path, id, type, reason };
  };
  const attempt = <T>(work: () => T, otherwise: T): T => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      if (!scope.hasOwnMacros) fail(error.message);
      return otherwise;
    }
  };
  const evaluated = (part: JsonMap): JsonMap => attempt(() => asMap(evaluate(part, scope)), part);
  const [awaited, detached] = splitDetached(type, body);
  const definition = evaluated(awaited);
  if (DependsOn !== undefined) definition.DependsOn = [...new Set(asList(evaluate(DependsOn, scope)))].sort();
  const properties = asMap(definition.Properties);
  const seed = session.context.seed(position.path, id, type, definition);
  const adopted = session.context.adopted?.(position.path, id);
  const identifier = Object.fromEntries(Object.entries(adopted ?? {}));

  let identity: Identity;
  let child: RehearsedStack | undefined;
  if (type === STACK_TYPE) {
    const name = generatedName(position.name, id, seed, 128);
    const arn = identifier.StackId ?? stackArn(name, seed);
    const pass = (): JsonMap =>
      mapValues(asMap(properties.Parameters), (value, key) => textOf(value, `the value for the parameter '${key}'`));
    if (template) child = stage.rehearseChild({ path: label, name, arn, fail }, template, attempt(pass, {}));
    else
      session.context.note(
        `the template of ${label} is behind a URL, so its resources are missing and its outputs made up`,
      );
    identity = stackIdentity(id, arn, child);
  } else {
    const note = (message: string): void => session.context.note(`${label} ${message}`);
    identity = identityOf(session.catalog, { stackName: position.name, id, type, properties, seed, identifier, note });
    const absent = Object.entries(session.catalog.spec(type)?.properties ?? {})
      .filter(([key, spec]) => spec.required && !Object.hasOwn(properties, key))
      .map(([key]) => key);
    if (absent.length > 0 && scope.macros.length === 0 && !('Fn::Transform' in properties)) {
      note(`lacks ${absent.join(', ')}, which CloudFormation requires`);
    }
  }
  scope.made.set(id, identity);
  if (detached) {
    afterwards.push(() => {
      const later = within(position, `Resources.${id}`, () => evaluated(detached));
      Object.assign(definition, overlaid(definition, later));
    });
  }
  const retained = String(definition.DeletionPolicy).startsWith('Retain');
  return {
    id,
    type,
    physicalId: identity.ref,
    definition,
    ...(child && { child }),
    ...(retained && { retained }),
    ...(adopted && { adopted }),
  };
}
