// The environment of checks and plans. Unlike the rehearsal's, it makes nothing up: what only Azure knows is unknown.
import { asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../../support/values.js';
import { computed, labelOf, placeholder, SECRET, secretFrom, unresolvedCall } from '../../../../values/marks.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { field, targetScope } from '../keys.js';
import { without } from '../outline.js';
import { isSecureType, isVaultReference } from '../parameters.js';
import { Deployment, type Environment } from './deployment.js';
import { type Destination, destinationId, MANAGEMENT_GROUPS } from './destination.js';
import type { BoundFunction } from './expressions.js';
import { EvaluationError } from './functions/values.js';
import { type Operand, PartlyKnown, unknownMember, volatile } from './unknowns.js';

/** Functions that only Azure can work out: alike for like arguments, or anew at each deployment. */
const STABLE = /^(uniqueString|guid|environment|tenant|roleDefinitions)$/;
const VOLATILE = /^(newGuid|utcNow|deployer|providers|pickZones)$/;

/** Where a stack's template is deployed. Azure gives each deployment of a stack a new name. */
export function destinationOf(template: JsonMap, subscription?: string, group?: string): Destination {
  return {
    scope: targetScope(template),
    managementGroup: placeholder('managementGroup().name'),
    subscription: subscription ?? placeholder('subscription().subscriptionId'),
    group: group ?? placeholder('resourceGroup().name'),
    deployment: volatile('deployment().name'),
  };
}

/** A deployment of a template that may yet be given any values. */
export function withUnknownParameters(template: JsonMap, environment: Environment = OFFLINE): Deployment {
  const given = mapValues(asMap(field(template, 'parameters')), (_, name) => placeholder(name));
  return new Deployment(template, given, destinationOf(template), environment);
}

export const OFFLINE: Environment = {
  // What is faulty may be in a branch that is not taken. Otherwise Azure reports it.
  attempt(step, inputs, run) {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      if (step === 'member') return unknownMember(inputs[0] ?? null, inputs[1] ?? null);
      const unknown = unresolvedCall(step, inputs);
      return /^references?$/.test(step) ? volatile(labelOf(unknown), unknown) : unknown;
    }
  },

  answer(name, { destination, path }) {
    const isAction = /^list/i.test(name);
    if (STABLE.test(name)) return (...args) => unresolvedCall(name, args);
    if (!isAction && !VOLATILE.test(name)) return own(placeFunctions(destination), name);
    return (...args) => volatile(labelOf(unresolvedCall(name, args)), path, args, isAction ? secretFrom(name) : null);
  },

  parameter(name, { secret }, value, { path }) {
    const label = pathOf(path, name);
    if (value === undefined) return secret ? volatile(label, SECRET) : placeholder(label);
    if (isVaultReference(value)) return volatile(label, value, SECRET);
    // Templates often test whether a secret was given at all.
    return secret && value !== null && value !== '' ? computed(label, [value, SECRET]) : value;
  },

  stateOf(target, [instance, rival], isFull, deployment) {
    if (!instance) return volatile(`reference(${labelOf(target)})`, target, isFull);
    const path = pathOf(deployment.path, deployment.idOf(instance));
    const rest = computed(`reference(${path})`, [placeholder(path, path), target, isFull]);
    const isCertain = !rival && instance.conditions.length === 0;
    const child = deployment.childOf(instance);
    if (child) {
      const properties = new PartlyKnown({ outputs: outputsOf(child, isCertain, rest) }, rest);
      return isFull ? new PartlyKnown({ properties }, rest) : properties;
    }
    // Azure may spell a location in its own way.
    const sent = without(deployment.definitionOf(instance), 'location', 'apiVersion', 'name', 'type');
    const state = isFull ? sent : field(sent, 'properties');
    return isMap(state) ? mirrored(state, isCertain, rest) : rest;
  },
};

function placeFunctions(destination: Destination): Readonly<Record<string, BoundFunction>> {
  const { subscription, group, managementGroup, deployment } = destination;
  const described = (call: string, id: string, known: JsonMap): Operand =>
    // Anyone may edit the tags between two deployments.
    new PartlyKnown({ ...known, id, tags: volatile(`${call}.tags`, id) }, computed(call, id));
  return {
    resourceGroup: () => described('resourceGroup()', destinationId(destination), { name: group }),
    subscription: () => described('subscription()', `/subscriptions/${subscription}`, { subscriptionId: subscription }),
    managementGroup: (name = managementGroup) =>
      described('managementGroup()', `${MANAGEMENT_GROUPS}/${name}`, { name }),
    deployment: () => new PartlyKnown({ name: deployment }, volatile('deployment()')),
  };
}

/** An attribute that a resource sets has that value. Azure adds members to objects, and to the items of lists. */
function mirrored(value: Json, isCertain: boolean, rest: string): Operand {
  if (!isMap(value)) return isCertain && typeof value !== 'object' ? value : computed(labelOf(rest), [rest, value]);
  const members = mapValues(value, (item, key) => mirrored(item, isCertain, unknownMember(rest, key)));
  return new PartlyKnown(members, rest);
}

function outputsOf(child: Deployment, isCertain: boolean, rest: string): Operand {
  const outputs = mapValues(asMap(field(child.template, 'outputs')), (written, name) => {
    const { value = null, condition = false } = child.output(name) ?? {};
    const isSecure = isSecureType(field(written, 'type'));
    const unknown = unknownMember(unknownMember(rest, 'outputs'), name);
    if (isCertain && condition === true && !isSecure) return new PartlyKnown({ value }, unknown);
    return computed(labelOf(unknown), [unknown, value, condition, isSecure ? SECRET : null]);
  });
  return new PartlyKnown(outputs, unknownMember(rest, 'outputs'));
}
