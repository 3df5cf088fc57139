import { SparkleError } from '../../../support/errors.js';
import type { JsonMap } from '../../../support/values.js';
import type { StackSummary } from '../../contract/driver.js';
import { noSuchStack } from '../../shared/stack-errors.js';
import { isLabelName } from '../model/names.js';
import {
  type ApiDeployment,
  type ApiOperation,
  type ApiResource,
  byAge,
  hasFailed,
  isoTime,
  isPreviewOperation,
} from './api.js';
import { RequestError } from './errors.js';
import type { LayoutEntry } from './manifest.js';
import { deploymentPath, type Session, unlessMissing } from './session.js';

/** A deployment, with the state that it has apart from any preview. */
export interface Found {
  readonly deployment: ApiDeployment;
  /** The last operation on its real resources, if the service still remembers it. */
  readonly last: ApiOperation | undefined;
  /** It has only ever been previewed, so it is not a stack yet. */
  readonly isPreviewOnly: boolean;
}

export async function findDeployment(session: Session, name: string): Promise<Found | undefined> {
  const deployment = isLabelName(name) ? await session.find<ApiDeployment>(deploymentPath(name)) : undefined;
  return deployment && inspect(session, deployment);
}

export async function requireStack(session: Session, name: string): Promise<Found> {
  const found = await findDeployment(session, name);
  return found && !found.isPreviewOnly ? found : refuseMissing(session, name);
}

export async function refuseMissing(session: Session, name: string): Promise<never> {
  throw noSuchStack(name, `the Google project ${await session.project()}`);
}

export async function inspect(session: Session, deployment: ApiDeployment): Promise<Found> {
  const { operation, manifest, name } = deployment;
  const previewed = operation !== undefined && (isPreviewOperation(operation) || hasPreview(deployment));
  const last = previewed ? (await operationsOf(session, deployment)).at(-1) : operation;
  // Without a manifest, an operation that ended well deployed nothing.
  const tried = Boolean(manifest) || (last !== undefined && (last.status !== 'DONE' || hasFailed(last)));
  const isPreviewOnly = !tried && !(await resourcesOf(session, name)).some((resource) => resource.manifest);
  return { deployment, last, isPreviewOnly };
}

/** Whether a preview is waiting to be applied or cancelled. A failed update also leaves `update` behind. */
export function hasPreview({ update, operation }: ApiDeployment): boolean {
  const isPending = Object.values(update ?? {}).some(Boolean);
  if (!operation) return isPending;
  if (operation.status !== 'DONE') return false;
  return hasFailed(operation)
    ? isPending && isPreviewOperation(operation)
    : isPending || operation.operationType === 'preview';
}

/** The operations that acted on its real resources, oldest first. */
export async function operationsOf(session: Session, deployment: ApiDeployment): Promise<ApiOperation[]> {
  const { id, name, operation: latest } = deployment;
  const preview = hasPreview(deployment) ? latest?.name : undefined;
  const list = (filter?: string): Promise<ApiOperation[]> => session.list('operations', { query: { filter } });
  const all = await list(id && `targetId = ${id}`)
    // The filter only reduces paging, and its syntax has changed over the years, so it is not relied on.
    .catch((error: unknown) => (error instanceof RequestError && error.status === 400 ? list() : Promise.reject(error)))
    .catch((error: unknown) =>
      error instanceof RequestError && [405, 501].includes(error.status) ? [] : (unlessMissing(error) ?? []),
    );
  const own = all.filter(({ targetId, targetLink }) =>
    id && targetId ? targetId === id : targetLink?.endsWith(`/deployments/${name}`),
  );
  if (latest && !own.some((each) => each.name === latest.name)) own.push(latest);
  return own.filter((operation) => !isPreviewOperation(operation) && operation.name !== preview).sort(byAge);
}

export function resourcesOf(session: Session, name: string, signal?: AbortSignal): Promise<ApiResource[]> {
  return session.list<ApiResource>(deploymentPath(name, 'resources'), { signal });
}

/** The resources of a deployment that is known to have `placed`. Any service may send `{}`, which reads as none. */
export async function resourcesKnownFrom(
  session: Session,
  name: string,
  placed: readonly LayoutEntry[],
): Promise<ApiResource[]> {
  const isExpected = placed.some(({ outputs }) => !outputs) ? (page: JsonMap) => 'resources' in page : undefined;
  return session.list<ApiResource>(deploymentPath(name, 'resources'), { isExpected });
}

/** The operation's own status, or FAILED for one that is DONE with an error. */
export function statusOf(operation: ApiOperation): string {
  return operation.status === 'DONE' && hasFailed(operation) ? 'FAILED' : operation.status;
}

export function summaryOf({ deployment, last }: Found): StackSummary {
  const status = last ? statusOf(last) : deployment.manifest ? 'DONE' : 'FAILED';
  return {
    name: deployment.name,
    status,
    state: status === 'DONE' ? 'ready' : status === 'FAILED' ? 'failed' : 'busy',
    provider: 'google',
    updated: isoTime(last?.endTime ?? last?.insertTime ?? deployment.insertTime),
  };
}

export function refuseIfBusy({ name, operation }: ApiDeployment): void {
  if (!operation || operation.status === 'DONE') return;
  throw new SparkleError({
    message: `the stack '${name}' is busy with the operation ${operation.name}`,
    hint: `wait for it to end: sfn events ${name}`,
  });
}
