import { SparkleError } from '../../../support/errors.js';
import { isMap } from '../../../support/values.js';
import type { DeployRequest, Operation, Plan } from '../../contract/driver.js';
import { type ApiDeployment, type ApiOperation, isPreviewOperation, labelList } from './api.js';
import { watcher } from './events.js';
import { findDeployment, hasPreview, refuseIfBusy, refuseMissing, resourcesOf } from './lookup.js';
import { manifestsOf, placesIn } from './manifest.js';
import type { PlanHandle } from './plan.js';
import { cancelPreview, changedSince, removePreviewOnly } from './previews.js';
import { deploymentPath, type Session } from './session.js';
import { deleteDeployment, write } from './writes.js';

export async function applyPlan(session: Session, plan: Plan, { name, tags }: DeployRequest): Promise<Operation> {
  const handle = handleOf(plan);
  if (handle?.stack !== name) throw new SparkleError(`this plan holds no changes for the Google stack '${name}'`);
  const project = await session.project();
  if (handle.project !== project) {
    throw new SparkleError(`this plan was made for the Google project ${handle.project}, not ${project}`);
  }
  const deployment = await stillPreviewed(session, handle);
  if (!deployment) throw changedSince(name);
  const { fingerprint, description } = deployment;
  // With no target, the service deploys what it has previewed.
  return start(session, deployment, () =>
    write(session, {
      method: 'PUT',
      path: deploymentPath(name),
      name,
      before: deployment,
      isOwn: (now, operation) =>
        !isPreviewOperation(operation) && [now.update?.manifest, now.manifest].includes(deployment.update?.manifest),
      query: { createPolicy: handle.createPolicy ?? undefined, deletePolicy: handle.deletePolicy ?? undefined },
      body: { name, fingerprint, description, labels: labelList(tags) },
    }),
  );
}

export async function discardPlan(session: Session, plan: Plan): Promise<void> {
  const handle = handleOf(plan);
  const deployment = handle && (await stillPreviewed(session, handle));
  if (deployment) await (handle.first ? removePreviewOnly : cancelPreview)(session, deployment);
}

export async function destroyStack(session: Session, name: string): Promise<Operation> {
  const { deployment, isPreviewOnly } = (await findDeployment(session, name)) ?? (await refuseMissing(session, name));
  refuseIfBusy(deployment);
  const deletePolicy = isPreviewOnly ? 'ABANDON' : session.settings.deletePolicy;
  const current = await cancelPreview(session, deployment);
  return start(session, current, () => deleteDeployment(session, current, deletePolicy));
}

/** Reads the state that the events need before the write changes it, and then sends the write. */
async function start(
  session: Session,
  deployment: ApiDeployment,
  send: () => Promise<ApiOperation>,
): Promise<Operation> {
  const places = placesIn(await manifestsOf(session, deployment));
  const before = await resourcesOf(session, deployment.name);
  return watcher(session, { name: deployment.name, operation: await send(), places }, before);
}

function handleOf({ handle }: Plan): PlanHandle | undefined {
  return isMap(handle) && typeof handle.fingerprint === 'string' ? (handle as PlanHandle) : undefined;
}

async function stillPreviewed(
  session: Session,
  { stack, fingerprint }: PlanHandle,
): Promise<ApiDeployment | undefined> {
  const deployment = await session.find<ApiDeployment>(deploymentPath(stack));
  return deployment?.fingerprint === fingerprint && hasPreview(deployment) ? deployment : undefined;
}
