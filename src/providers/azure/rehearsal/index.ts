import { SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Difference, Rehearsal } from '../../contract/rehearsal.js';
import { equal } from '../model/functions/data-functions.js';
import { EvaluationError, GROUP, SUBSCRIPTION } from '../model/functions/values.js';
import { field, targetScope } from '../model/keys.js';
import { asPlainValue } from '../model/long-integers.js';
import { without } from '../model/outline.js';
import { withoutComputedDefaults } from '../model/parameters.js';
import { checkStackName } from '../model/stack-name.js';
import { Deployment } from './deployment.js';

/** These are parts of a resource's ID, so with other values it is another resource. */
const IDENTIFYING = /^(scope|resourceGroup|subscriptionId)$/i;

/** Evaluates templates as Azure Resource Manager would, with made-up resources. */
export function createRehearsal(): Rehearsal {
  return {
    async evaluate({ document }, context) {
      checkStackName(context.stackName);
      const group = targetScope(document) === 'resourceGroup' ? GROUP : undefined;
      const destination = { subscription: SUBSCRIPTION, group, deployment: context.stackName };
      try {
        const stack = new Deployment(
          context,
          '',
          document,
          withoutComputedDefaults(document, context.parameters),
          destination,
        ).run();
        return { ...stack, outputs: mapValues(stack.outputs, asPlainValue) };
      } catch (error) {
        throw error instanceof EvaluationError
          ? new SparkleError(`Azure would refuse the template: ${error.message}`)
          : error;
      }
    },
    compare,
    forbids: ({ action, properties }) =>
      action === 'may-replace' && properties.includes('location')
        ? 'Azure cannot move a resource to another location: give it a new name too'
        : undefined,
  };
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
  return [...new Set([...Object.keys(after), ...Object.keys(before)])].filter(
    (key) => !equal(own(before, key), own(after, key)),
  );
}
