// What the evaluator makes of a stack, in the form that plans take from every provider.
import { type Json, type JsonMap, mapValues } from '../../../support/values.js';
import { SECRET, unresolvedCall } from '../../../values/marks.js';
import type { EvaluatedStack, Environment as PlanEnvironment } from '../../contract/language.js';
import type { Outline, OutlineResource } from '../../contract/templates.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { Deployment, type Environment } from './evaluator/deployment.js';
import type { Instance } from './evaluator/instances.js';
import { destinationOf, OFFLINE } from './evaluator/offline.js';
import { field } from './keys.js';
import { templateOf } from './outline.js';
import { isSecureType, withoutComputedDefaults } from './parameters.js';

export function evaluateStack(outline: Outline, plan: PlanEnvironment): EvaluatedStack {
  const sources = new Map<JsonMap, OutlineResource>();
  const template = templateOf(outline, sources);
  // A resource that is written inside another is part of that one's entry in the outline.
  const sourceOf = ({ written, parent }: Instance): OutlineResource =>
    parent ? sourceOf(parent) : (sources.get(written) as OutlineResource);
  const outlinePath = ({ parent }: Deployment): string =>
    parent ? pathOf(outlinePath(parent.deployment), sourceOf(parent.instance).id) : '';
  const environment: Environment = {
    ...OFFLINE,
    parameter: (name, info, value, deployment) =>
      (value ?? '') !== '' && (info.secret || plan.secretsAt?.(outlinePath(deployment)).includes(name))
        ? SECRET
        : OFFLINE.parameter(name, info, value, deployment),
  };

  const stackOf = (deployment: Deployment): EvaluatedStack => ({
    resources: () =>
      [...deployment.resources()].map(([instance, id]) => {
        const [child, source] = [deployment.childOf(instance), sourceOf(instance)];
        const body = { ...deployment.definitionOf(instance), ...conditionOf(instance) };
        return { id, type: instance.type, body, source, ...(child && { child: stackOf(child) }) };
      }),
    output: (name) => deployment.output(name)?.value,
    outputs: () =>
      Object.entries(field(deployment.template, 'outputs') as JsonMap).flatMap(([name, written]) => {
        // Azure never gives a secure output back.
        const output = isSecureType(field(written, 'type')) ? undefined : deployment.output(name);
        const isUncertain = output?.condition !== true || Boolean(deployment.parent?.instance.conditions.length);
        return output ? { name, value: output.value, isUncertain } : [];
      }),
  });
  const values = mapValues(outline.parameters, (_, name) => plan.parameter(name));
  const given = withoutComputedDefaults(template, values);
  return stackOf(new Deployment(template, given, destinationOf(template, plan.account), environment));
}

/** What decides whether a resource exists, where that is unknown. */
function conditionOf({ conditions }: Instance): { condition?: Json } {
  if (conditions.length === 0) return {};
  return { condition: conditions.length > 1 ? unresolvedCall('and', conditions) : conditions[0] };
}
