import { isDeepStrictEqual } from 'node:util';
import { SparkleError } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, type JsonMap, own } from '../../../support/values.js';
import { keysOfBoth } from '../../../values/edits.js';
import { holdsStandIn } from '../../../values/stand-ins.js';
import type {
  Difference,
  EvaluationContext,
  Rehearsal,
  RehearsedResource,
  RehearsedStack,
} from '../../contract/rehearsal.js';
import type { Bundle } from '../../contract/templates.js';
import { configOf, rootSchemaOf, withValues } from '../model/files.js';
import { checkStackName, nameRuleOf, STACK_TYPE, stackId } from '../model/names.js';
import { isIdentifying } from '../model/resources.js';
import { PROJECT } from './attributes.js';
import { type Expanded, expand } from './expand.js';
import { Resolver } from './resolve.js';

/** A fixed time, so that a second rehearsal finds no changes. */
const ENVIRONMENT = { project: PROJECT, project_number: 123456789012, current_time: 1700000000, username: 'local' };

/** Expands the deployable files as Deployment Manager would, with made-up resources. */
export const rehearsal: Rehearsal = { evaluate, compare };

async function evaluate({ document, files }: Bundle, context: EvaluationContext): Promise<RehearsedStack> {
  checkStackName(context.stackName);
  const declared = Object.keys(asMap(rootSchemaOf(document).properties));
  const unknown = Object.keys(context.parameters).find((name) => !declared.includes(name));
  if (unknown !== undefined) {
    throw new SparkleError({ message: `the template has no parameter '${unknown}'`, hint: suggest(unknown, declared) });
  }
  const config = withValues(configOf(document), context.parameters);
  const [root] = expand(config, files, { ...ENVIRONMENT, deployment: context.stackName }).resources;
  if (!root?.inner) throw new SparkleError('the configuration names no template');
  const resolver = new Resolver(root.inner, context);

  /** A rehearsed stack, and the position of its last resource in the order of creation. */
  function stackOf({ properties, inner }: Expanded): [RehearsedStack, number] {
    const made = (inner?.resources ?? []).map(resourceOf).sort(([, one], [, other]) => one - other);
    const resources = made.map(([resource]) => resource);
    const parameters = asMap(resolver.fill(properties));
    const outputs = asMap(resolver.fill(inner?.outputs ?? {}));
    return [{ parameters, resources, outputs, exports: {} }, made.at(-1)?.[1] ?? -1];
  }

  function resourceOf(resource: Expanded): [RehearsedResource, number] {
    const { name, type } = resource;
    if (resource.inner) {
      const [child, turn] = stackOf(resource);
      const definition = { type: STACK_TYPE, properties: child.parameters };
      return [{ id: stackId(name), type: STACK_TYPE, physicalId: type, definition, child }, turn];
    }
    const { definition, state, turn } = resolver.make(resource);
    if (!holdsStandIn(state.name as string) && nameRuleOf(type)?.[0].test(state.name as string) === false) {
      context.note(`Google would refuse the name '${state.name}': set a lower-case name, or sparkleUnique: true`);
    }
    return [{ id: name, type, physicalId: String(state.selfLink), definition }, turn];
  }

  const [stack] = stackOf(root);
  return { ...stack, parameters: root.properties };
}

function compare(type: string, before: JsonMap, after: JsonMap): Difference | undefined {
  const changedKeys = (old: JsonMap, next: JsonMap): string[] =>
    keysOfBoth(old, next)
      .filter((key) => !isDeepStrictEqual(own(old, key), own(next, key)))
      .sort();
  const [old, next] = [asMap(before.properties), asMap(after.properties)];
  const inner = changedKeys(old, next);
  const properties = [...inner, ...changedKeys(before, after).filter((key) => key !== 'properties')];
  const mayReplace = type !== STACK_TYPE && inner.some((key) => isIdentifying([key], own(old, key), own(next, key)));
  return properties.length === 0 ? undefined : { action: mayReplace ? 'may-replace' : 'modify', properties };
}
