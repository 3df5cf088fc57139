import type { WhatIfChange } from '@azure/arm-resources';
import type { DeploymentParameter, DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../../support/errors.js';
import { type Json, type JsonMap, put } from '../../../../support/values.js';
import type { Drift, DriftedResource, UncheckedResource } from '../../../contract/drift.js';
import type { ParameterInfo } from '../../../contract/templates.js';
import { DEPLOYMENT_TYPE, entryOf, sameText } from '../../model/keys.js';
import { parametersOf } from '../../model/parameters.js';
import { parseId } from '../../model/resource-ids.js';
import type { Session } from '../client/session.js';
import { type Comparison, changeOf } from '../plans/changes.js';
import { refuseBusy } from '../plans/index.js';
import { compare, isDeployedResource, isPreviewed, lowerCaseId, stackOf } from '../plans/preview.js';
import { deltasOf, isUnexplained, whatIf } from '../plans/what-if.js';
import { findTemplate } from '../stacks/read.js';

/** Runs what-if with the deployed template and values. Whatever that would change was changed from outside. */
export async function detectDrift(session: Session, name: string): Promise<Drift> {
  const stack = await session.require(name);
  refuseBusy(stack);
  const template = await findTemplate(session, stack);
  if (!template) {
    throw new SparkleError(`Azure holds no template for the stack '${name}', so there is nothing to compare it with`);
  }
  const request = { template, parameters: deployedParameters(stack, template), body: stack };
  const [result, comparison] = await Promise.all([
    whatIf(session, `check the stack '${name}' for drift`, name, request),
    compare(session, stack, { ...request, deployed: template }),
  ]);
  const entries = new Map(result?.changes?.filter(isDeployedResource).map((entry) => [lowerCaseId(entry), entry]));
  const resources: DriftedResource[] = [];
  const unchecked: UncheckedResource[] = [];
  for (const [key, resourceId] of comparison.managed) {
    if (sameText(parseId(resourceId).type, DEPLOYMENT_TYPE)) continue;
    const entry = entries.get(key);
    const path = comparison.stackPaths.get(key) ?? stackOf(comparison, entry ?? { resourceId, changeType: 'Ignore' });
    const { id, type } = changeOf(comparison, resourceId, path, 'modify');
    const missing = result
      ? 'what-if skipped it, as it does when a value is only known during a deployment'
      : 'this endpoint has no what-if';
    const { drift, reason } = entry ? driftOf(comparison, entry) : { drift: undefined, reason: missing };
    if (drift) resources.push({ stack: path, id, type, physicalId: resourceId, ...drift });
    if (reason)
      unchecked.push({
        stack: path,
        id,
        type,
        reason: session.secrets.redact(reason),
        ...(!result && { failed: true }),
      });
  }
  const notes = [];
  if (resources.some(({ differences }) => differences.some(({ expected }) => expected === undefined)))
    notes.push('a value that the template does not set may be a default that Azure filled in');
  if (!comparison.wasCompleted)
    notes.push('the last deployment did not succeed, so a difference may be a change that it never made');
  return { resources, unchecked, notes };
}

/** How a resource has drifted, and why some or all of it could not be checked. */
function driftOf(
  { before }: Comparison,
  entry: WhatIfChange,
): { drift?: Pick<DriftedResource, 'status' | 'differences'>; reason?: string } {
  if (!isPreviewed(entry)) return { reason: entry.unsupportedReason ?? 'what-if does not support it' };
  if (entry.changeType === 'Create') return { drift: { status: 'deleted', differences: [] } };
  if (entry.changeType === 'Deploy') return { reason: 'what-if did not compare its properties' };
  const deltas = deltasOf(entry);
  const unknown = deltas.filter(
    ({ path, isUnresolved }) => isUnresolved || before.hasSecretAt(entry.resourceId ?? '', path),
  );
  const differences = deltas
    .filter((delta) => !unknown.includes(delta))
    .map(({ path, before: actual, after: expected }) => ({
      path: path.join('.'),
      ...(expected !== undefined && { expected }),
      ...(actual !== undefined && { actual }),
    }));
  const paths = unknown.map(({ path }) => path.join('.')).join(', ');
  return {
    ...((differences.length > 0 || isUnexplained(entry)) && { drift: { status: 'modified', differences } }),
    ...(paths && { reason: `the expected value of ${paths} is a secret, or is only known during a deployment` }),
  };
}

/** Azure gives no secret back and what-if needs a value for each, so a placeholder is sent. Nothing is deployed. */
function deployedParameters({ properties }: DeploymentStack, template: JsonMap): Record<string, DeploymentParameter> {
  const given = properties?.parameters ?? {};
  const parameters: Record<string, DeploymentParameter> = {};
  for (const [name, info] of Object.entries(parametersOf(template))) {
    const { value, reference } = entryOf(given, name) ?? {};
    if (reference) put(parameters, name, { reference });
    else if (value !== undefined && !info.secret) put(parameters, name, { value });
    else if (info.secret && info.default === undefined) put(parameters, name, { value: placeholderFor(info) });
  }
  return parameters;
}

function placeholderFor({ kind, allowedValues, minLength = 0, maxLength }: ParameterInfo): Json {
  const text = 'Placeholder-0'.padEnd(minLength, 'x').slice(0, maxLength);
  return (allowedValues?.[0] as Json | undefined) ?? (kind === 'object' ? {} : text);
}
