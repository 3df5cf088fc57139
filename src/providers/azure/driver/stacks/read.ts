import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../../support/errors.js';
import { asMap, isMap, type Json, type JsonMap, put } from '../../../../support/values.js';
import { MASK } from '../../../../values/secrets.js';
import type { StackDetails, StackSummary } from '../../../contract/driver.js';
import type { Values } from '../../../contract/templates.js';
import { hasSecretMember } from '../../../neutral/secret-members.js';
import { field, inlineTemplate, resourcesOf, sameText, spellingOf } from '../../model/keys.js';
import { asPlainValue } from '../../model/long-integers.js';
import { hasComputedDefault, isSecureType, parametersOf } from '../../model/parameters.js';
import { parseId } from '../../model/resource-ids.js';
import { causesOf, describeCauses, OUT_OF_SYNC } from '../client/errors.js';
import { collect, ifAbsent, ifUnsupported, type Session } from '../client/session.js';
import { Inventory } from '../plans/inventory.js';
import { disposalOnDestroy, outOfSyncNotes, undeletableNote } from './disposal.js';
import { History, isFinal, stackPathsOf } from './history.js';

export function statusOf(stack: DeploymentStack): string {
  return stack.properties?.provisioningState ?? 'unknown';
}

/** Differs after every write to the stack. Both fields are optional. */
export function revisionOf(stack: DeploymentStack): string {
  const modified = stack.systemData?.lastModifiedAt;
  return stack.properties?.correlationId ?? (modified ? new Date(modified).toISOString() : '');
}

/** The IDs of the resources that a stack manages, by ID in lower case. */
export function managedIds(stack: DeploymentStack | undefined): Map<string, string> {
  return new Map(stack?.properties?.resources?.map(({ id = '' }) => [id.toLowerCase(), id]));
}

function summaryOf(stack: DeploymentStack): StackSummary {
  const status = statusOf(stack);
  return {
    name: stack.name ?? '',
    status,
    // A stack that failed can always be deployed again.
    state: !isFinal(status) ? 'busy' : sameText(status, 'succeeded') ? 'ready' : 'failed',
    provider: 'azure',
    updated: stack.systemData?.lastModifiedAt?.toISOString(),
  };
}

export async function listStacks(session: Session): Promise<StackSummary[]> {
  const { stacks, settings } = session;
  const found = await session
    .call('list stacks', () =>
      collect(
        settings.resourceGroup ? stacks.listAtResourceGroup(settings.resourceGroup) : stacks.listAtSubscription(),
      ),
    )
    .catch((error: unknown) => ifAbsent(error) ?? (settings.resourceGroup ? session.allowMissingGroup() : undefined));
  return (found ?? []).map(summaryOf);
}

/** Undefined if Azure has none, as for a stack that was made from a link or that failed before it deployed. */
export async function findTemplate(session: Session, stack: DeploymentStack): Promise<JsonMap | undefined> {
  const { stacks, settings } = session;
  const { name = '', properties } = stack;
  const found = await session
    .call(`read the template of '${name}'`, () =>
      settings.resourceGroup
        ? stacks.exportTemplateAtResourceGroup(settings.resourceGroup, name)
        : stacks.exportTemplateAtSubscription(name),
    )
    .catch(ifUnsupported);
  const template = found?.template ?? properties?.template;
  return isMap(template) ? (template as JsonMap) : undefined;
}

export function throwNoTemplate(name: string): never {
  throw new SparkleError({ message: `Azure holds no template for the stack '${name}'`, hint: 'give one with --file' });
}

/** The values that a stack was given, and the defaults that are plain values. Secrets are masked. */
export function parametersIn(stack: DeploymentStack, template: JsonMap | undefined): Values {
  const declared = parametersOf(template ?? {});
  const values: JsonMap = {};
  const given = stack.properties?.parameters;
  for (const [name, info] of Object.entries(declared)) {
    const isPlain = info.default !== undefined && !hasComputedDefault(template ?? {}, name);
    // Azure lists the secrets that it was given, less their values.
    const isMasked = info.secret && (info.default !== null || !given);
    if (isMasked || isPlain) put(values, name, isMasked ? MASK : (info.default as Json));
  }
  for (const [key, { type, value, reference }] of Object.entries(given ?? {})) {
    const name = spellingOf(declared, key) ?? key;
    const isNull = value === undefined && !reference && declared[name]?.default === null;
    const isSecret = declared[name]?.secret || isSecureType(type) || hasSecretMember(declared[name], value);
    const isMasked = isSecret || (value === undefined && !isNull);
    put(values, name, isMasked ? MASK : asPlainValue(value ?? null));
  }
  return values;
}

/** Azure may change the case of outputs' names, and leaves out the values of secure ones. */
function outputsIn(outputs: unknown, template: JsonMap | undefined): Values {
  const declared = asMap(field(template, 'outputs'));
  const entries = Object.entries(asMap(outputs as Json)).flatMap(([key, output]) => {
    const value = field(output, 'value');
    return value === undefined || isSecureType(field(output, 'type'))
      ? []
      : [[spellingOf(declared, key) ?? key, asPlainValue(value)]];
  });
  return Object.fromEntries(entries);
}

function templateAt(root: JsonMap | undefined, path: string): JsonMap | undefined {
  return path.split('/').reduce((template, name) => {
    const child = resourcesOf(template).find(
      ({ resource }) => inlineTemplate(resource) && sameText(field(resource, 'name'), name),
    );
    return child && inlineTemplate(child.resource);
  }, root);
}

export async function describeStack(session: Session, name: string): Promise<StackDetails | undefined> {
  const stack = await session.find(name);
  if (!stack) return undefined;
  const { resources = [], deploymentId, outputs, error } = stack.properties ?? {};
  // Exporting a template is an action, which the Reader role does not allow.
  const [template, runs] = await Promise.all([
    session.detail(findTemplate(session, stack)),
    new History(session).read(deploymentId),
  ]);
  const ids = [...managedIds(stack).values()];
  const paths = stackPathsOf(runs);
  const deployed = new Inventory(session.settings, template, stack);
  const destroyNotes = [
    ...(OUT_OF_SYNC.test(JSON.stringify(error ?? '')) ? outOfSyncNotes(session) : []),
    ...ids.flatMap((id) => (disposalOnDestroy(session, id, ids) === 'retain' && undeletableNote(session, id)) || []),
  ];
  const reason = describeCauses(causesOf(error));
  return {
    ...summaryOf(stack),
    ...(reason && { reason: session.secrets.redact(reason) }),
    parameters: parametersIn(stack, template),
    outputs: outputsIn(outputs, template),
    tags: stack.tags ?? {},
    resources: resources.map(({ id = '', status = 'managed' }) => ({
      id: parseId(id).name,
      type: parseId(id).type,
      physicalId: id,
      status,
      stack: paths.get(id.toLowerCase()) ?? deployed.candidatesFor(id)[0]?.stack ?? '',
      disposal: disposalOnDestroy(session, id, ids),
    })),
    destroyNotes,
    nestedOutputs: Object.fromEntries(
      runs.slice(1).map((run) => [run.path, outputsIn(run.outputs, templateAt(template, run.path))]),
    ),
    keepsSecrets: false,
  };
}
