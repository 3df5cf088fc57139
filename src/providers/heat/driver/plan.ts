import { isDeepStrictEqual } from 'node:util';
import { type Problem, SparkleError } from '../../../support/errors.js';
import { asMap, type JsonMap, mapValues, own, put } from '../../../support/values.js';
import type { DeployRequest, Operation, Plan } from '../../contract/driver.js';
import type { Bundle } from '../../contract/templates.js';
import { alreadyExists, changedSincePlan } from '../../shared/stack-errors.js';
import { attachmentsOf, withoutChildren } from '../model/files.js';
import { literals } from '../model/literals.js';
import { outline } from '../model/outline.js';
import { readParameter } from '../model/parameters.js';
import { asKind, Scope, secretStandIn } from '../model/resolve.js';
import { Comparison } from './changes.js';
import { EventReader, lastEventId, operationOf, startOperation } from './events.js';
import { previewCreation, previewUpdate } from './preview.js';
import {
  type ApiStack,
  failedOutput,
  HIDDEN,
  liveResources,
  readBundle,
  readStack,
  readStackTree,
  stateOf,
  tagsOf,
} from './read.js';
import { Refusal, type Session, type StackAddress, urlOf } from './session.js';

const NO_PREVIEW = 'Heat could not preview all of this, so the rest comes from comparing the templates';

/** A stack as it is deployed. */
interface Deployed {
  readonly bundle: Bundle;
  /** The values that it was given, with `HIDDEN` for a secret. */
  readonly parameters: JsonMap;
  readonly defaults: JsonMap;
  readonly tags: Readonly<Record<string, string>>;
}

async function readDeployed(session: Session, address: StackAddress): Promise<Deployed> {
  const { parameters, parameter_defaults: defaults } = await session.call<JsonMap>(
    'GET',
    urlOf(address, '/environment'),
    ({ body }) => 'parameters' in body,
  );
  const tags = tagsOf(await readStack(session, address));
  return { bundle: await readBundle(session, address), parameters: asMap(parameters), defaults: asMap(defaults), tags };
}

/** What is sent to preview, create or update a stack. An update is a PATCH, which keeps the values that it does not clear. */
function bodyOf(session: Session, request: DeployRequest, deployed?: Deployed): JsonMap & { parameters: JsonMap } {
  const { name, bundle, keep, secrets, tags } = request;
  const parameters: JsonMap = { ...request.parameters };
  for (const kept of deployed ? keep.filter((each) => own(deployed.parameters, each) === undefined) : []) {
    // It took the old template's default, which the new one may have changed.
    const value =
      own(deployed?.defaults ?? {}, kept) ?? asMap(own(asMap(deployed?.bundle.document.parameters), kept)).default;
    if (value !== undefined) put(parameters, kept, value);
  }
  session.secrets.add(secrets.map((secret) => own(parameters, secret)));
  for (const { info, value } of literals.literalsIn(bundle?.document ?? {}))
    if (info.secret) session.secrets.add(value);
  return {
    ...(bundle && {
      template: withoutChildren(bundle.document),
      files: Object.fromEntries(Object.entries(bundle.files).slice(1)),
    }),
    ...(deployed
      ? { clear_parameters: Object.keys(deployed.parameters).filter((each) => !keep.includes(each)) }
      : { stack_name: name }),
    parameters,
    ...(!isDeepStrictEqual(deployed?.tags ?? {}, { ...tags }) && { tags: Object.entries(tags).map(tagText).join(',') }),
    disable_rollback: !request.rollback,
  };
}

function tagText([key, value]: [string, string]): string {
  const text = key === value ? key : `${key}=${value}`;
  if (!text.includes(',') && text.length <= 80 && (key === value || !key.includes('='))) return text;
  const hint = "Heat keeps a tag as up to 80 characters of key=value, with no comma, and no '=' in the key";
  throw new SparkleError({ message: `Heat cannot keep the tag '${key}'`, hint });
}

/** A deployment, with a stand-in for each secret that it is given. `given` names those that are new. */
function scopeOf(bundle: Bundle, values: JsonMap, defaults?: JsonMap, given: JsonMap = {}): Scope {
  const parameters = mapValues(values, (value, name) => {
    const isNew = own(given, name) !== undefined;
    const { kind, secret } = readParameter(asMap(own(asMap(bundle.document.parameters), name)));
    if (value === HIDDEN && !isNew) return secretStandIn(name, 'deployed');
    return secret && isNew ? secretStandIn(name, 'given') : asKind(value, kind);
  });
  return new Scope({ document: bundle.document, attachments: attachmentsOf(bundle), parameters, defaults });
}

export async function planStack(session: Session, request: DeployRequest): Promise<Plan> {
  const { name, bundle, secrets } = request;
  const needsSecrets = secrets.some((secret) => own(request.parameters, secret) !== undefined);
  const notes = request.notificationTopics?.length
    ? ['Heat has no notification topics, so those given are not used']
    : [];
  const common = { notes, needsSecrets, needsTemplate: true };
  if (request.mode === 'create') {
    if (!bundle) throw new SparkleError(`the new stack '${name}' needs a template`);
    if (await session.find(name)) throw alreadyExists(name);
    const body = bodyOf(session, request);
    const preview = await previewCreation(session, name, body);
    if (preview.isPartial) notes.push(NO_PREVIEW);
    const changes = new Comparison(undefined, scopeOf(bundle, body.parameters), [], preview, true).changes();
    return { ...common, changes, empty: false, handle: null };
  }

  const address = await session.require(name);
  const lastEvent = (await lastEventId(session, address)) ?? null;
  const [deployed, live] = await Promise.all([readDeployed(session, address), liveResources(session, address)]);
  const tree = await readStackTree(session, address, live);
  const stack = tree.get('') as ApiStack;
  const body = bodyOf(session, request, deployed);
  const preview = await previewUpdate(session, address, body, live);
  if (preview.isPartial) notes.push(NO_PREVIEW);
  const kept = Object.entries(deployed.parameters).filter(([each]) => request.keep.includes(each));
  const before = scopeOf(deployed.bundle, deployed.parameters, deployed.defaults);
  const after = scopeOf(
    bundle ?? deployed.bundle,
    { ...Object.fromEntries(kept), ...body.parameters },
    deployed.defaults,
    request.parameters,
  );
  const isSettled = [...tree.values()].every(({ stack_status: status }) => status.endsWith('_COMPLETE'));
  const changes = new Comparison(before, after, live, preview, isSettled).changes();
  const isSame =
    stateOf(stack.stack_status) === 'ready' &&
    !failedOutput(session, tree) &&
    body.tags === undefined &&
    isDeepStrictEqual(before.parameters(), after.parameters()) &&
    (!bundle || isDeepStrictEqual(outline(bundle), outline(deployed.bundle)));
  if (needsSecrets && changes.length === 0)
    notes.push('Heat does not tell whether a secret is new, so the update is sent');
  return { ...common, changes, empty: isSame && changes.length === 0, handle: { id: address.id, lastEvent } };
}

export async function applyPlan(session: Session, plan: Plan, request: DeployRequest): Promise<Operation> {
  const { name } = request;
  if (request.mode === 'create') {
    const { id } = await session.call<{ id: string }>('POST', '/stacks', 'stack', {
      body: bodyOf(session, request),
      writes: true,
    });
    return operationOf(session, new EventReader(session, { name, id }), undefined);
  }
  const address = await session.require(name);
  const body = bodyOf(session, request, await readDeployed(session, address));
  return startOperation(session, address, (lastEvent) => {
    if (!isDeepStrictEqual({ ...asMap(plan.handle) }, { id: address.id, lastEvent: lastEvent ?? null }))
      throw changedSincePlan(name);
    return session.call('PATCH', urlOf(address), ({ status }) => status === 202, { body, writes: true });
  });
}

export async function validateTemplate(session: Session, request: DeployRequest): Promise<Problem[]> {
  const { template, files, parameters } = bodyOf(session, request);
  try {
    await session.call('POST', '/validate', ({ body }) => 'Parameters' in body, {
      body: { template, files, parameters },
    });
    return [];
  } catch (error) {
    if (error instanceof Refusal && (error.status === 400 || error.status === 413 || error.type.startsWith('Circular')))
      return [...error.problems];
    throw error;
  }
}
