import { SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, mapValues, own } from '../../../support/values.js';
import { keysOfBoth } from '../../../values/edits.js';
import type { Difference, EvaluationContext, Rehearsal, RehearsedStack } from '../../contract/rehearsal.js';
import { Deployment } from '../model/evaluator/deployment.js';
import { equal } from '../model/evaluator/functions/data-functions.js';
import { EvaluationError } from '../model/evaluator/functions/values.js';
import { field, isDeployment, targetScope } from '../model/keys.js';
import { asPlainValue } from '../model/long-integers.js';
import { without } from '../model/outline.js';
import { hasComputedDefault, withoutComputedDefaults } from '../model/parameters.js';
import { checkStackName } from '../model/stack-name.js';
import { SUBSCRIPTION } from './made-up.js';
import { Run } from './run.js';

/** These are parts of a resource's ID, so with other values it is another resource. */
const IDENTIFYING = /^(scope|resourceGroup|subscriptionId)$/i;

/** Version 1 did not carry secrets through functions, and made up other values in a few places. */
const EVALUATION = 2;

/** Evaluates templates as Azure Resource Manager would, with made-up resources. */
export function createRehearsal(): Rehearsal {
  return {
    async evaluate({ document }, context) {
      checkStackName(context.stackName);
      try {
        // It is first evaluated as at its creation, which also tells whether it reads the token at all.
        let token = '';
        const original = deploy(document, context, () => {
          token = context.deploymentToken?.() ?? '';
          return '';
        });
        if (token === '') return original;
        const renewed = deploy(document, context, () => token);
        return withNamesOf(original, renewed);
      } catch (error) {
        throw error instanceof EvaluationError
          ? new SparkleError(`Azure would refuse the template: ${error.message}`)
          : error;
      }
    },
    compare,
    keepsMovedResources: true,
    isOutdated: ({ evaluation }) => evaluation !== EVALUATION,
    forbids: ({ action, properties }) =>
      action === 'may-replace' && properties.includes('location')
        ? 'Azure cannot move a resource to another location: give it a new name too'
        : undefined,
  };
}

function deploy(template: JsonMap, context: EvaluationContext, token: () => string): RehearsedStack {
  let guids = 0;
  const run = new Run(context, { token, nextSeed: () => context.seed('', `newGuid#${guids++}`, '', {}) });
  const place = { managementGroup: 'local', subscription: SUBSCRIPTION, group: 'local' };
  const destination = { ...place, scope: targetScope(template), deployment: context.stackName };
  const given = withoutComputedDefaults(template, context.parameters);
  const stack = run.stack(new Deployment(template, given, destination, run));
  // Azure works a computed default out again at each deployment, so the stack does not keep it.
  const computed = Object.keys(stack.parameters).filter(
    (name) => field(given, name) === undefined && hasComputedDefault(template, name),
  );
  const outputs = mapValues(stack.outputs, asPlainValue);
  return { ...stack, parameters: without(stack.parameters, ...computed), outputs, evaluation: EVALUATION };
}

/**
 * Bicep names nested deployments after the deployment above them, whose name is new at each update. Their resources stay
 * all the same, so each nested deployment goes on under the name that it has when the stack is created.
 */
function withNamesOf(original: RehearsedStack, stack: RehearsedStack): RehearsedStack {
  const twins = original.resources.filter(({ definition }) => isDeployment(definition));
  const resources = stack.resources.map((resource) => {
    const twin = isDeployment(resource.definition) ? twins.shift() : undefined;
    if (!twin) return resource;
    const child = twin.child && resource.child && withNamesOf(twin.child, resource.child);
    return { ...twin, definition: { ...resource.definition, name: twin.definition.name ?? '' }, child };
  });
  return { ...stack, resources };
}

/** ARM changes a resource in place or fails; it never replaces one that keeps its ID. */
function compare(type: string, before: JsonMap, after: JsonMap): Difference | undefined {
  const region = (resource: JsonMap): string => String(field(resource, 'location')).replaceAll(' ', '').toLowerCase();
  const outer = differing(without(before, 'properties', 'location'), without(after, 'properties', 'location'));
  const moved = region(before) !== region(after);
  const inner = differing(asMap(field(before, 'properties')), asMap(field(after, 'properties')));
  const properties = [...(moved ? ['location'] : []), ...outer, ...inner];
  if (properties.length === 0) return undefined;
  if (outer.some((key) => IDENTIFYING.test(key))) return { action: 'replace', properties };
  const isPlaced =
    [before, after].every((each) => field(each, 'location') !== undefined) && !/\/deployments$/i.test(type);
  return { action: moved && isPlaced ? 'may-replace' : 'modify', properties };
}

function differing(before: JsonMap, after: JsonMap): string[] {
  return keysOfBoth(before, after).filter((key) => !equal(own(before, key), own(after, key)));
}
