import { SparkleError } from '../../../support/errors.js';
import { isMap } from '../../../support/values.js';
import type { DeployRequest, Operation, Plan } from '../../contract/driver.js';
import { type ApiDeployment, type ApiOperation, labelList } from './api.js';
import { watcher } from './events.js';
import { findDeployment, hasPreview, noSuchStack, refuseIfBusy, resourcesOf } from './lookup.js';
import { manifestsOf, placesIn } from './manifest.js';
import type { PlanHandle } from './plan.js';
import { cancelPreview, changedSince, removeHollow } from './previews.js';
import { deploymentPath, type Session } from './session.js';

export async function applyPlan(session: Session, plan: Plan, { name, tags }: DeployRequest): Promise<Operation> {
  const ticket = ticketOf(plan);
  if (ticket?.stack !== name) throw new SparkleError(`this plan holds no changes for the Google stack '${name}'`);
  const project = await session.project();
  if (ticket.project !== project) {
    throw new SparkleError(`this plan was made for the Google project ${ticket.project}, not ${project}`);
  }
  const deployment = await stillPreviewed(session, ticket);
  if (!deployment) throw changedSince(name);
  const { fingerprint, description } = deployment;
  // With no target, the service deploys what it has previewed.
  return start(session, deployment, () =>
    session.call('PUT', deploymentPath(name), {
      query: { createPolicy: ticket.createPolicy ?? undefined, deletePolicy: ticket.deletePolicy ?? undefined },
      body: { name, fingerprint, description, labels: labelList(tags) },
    }),
  );
}

export async function discardPlan(session: Session, plan: Plan): Promise<void> {
  const ticket = ticketOf(plan);
  const deployment = ticket && (await stillPreviewed(session, ticket));
  if (deployment) await (ticket.first ? removeHollow : cancelPreview)(session, deployment);
}

export async function destroyStack(session: Session, name: string): Promise<Operation> {
  const { deployment, hollow } = (await findDeployment(session, name)) ?? (await noSuchStack(session, name));
  refuseIfBusy(deployment);
  const query = { deletePolicy: hollow ? 'ABANDON' : session.settings.deletePolicy };
  const current = await cancelPreview(session, deployment);
  return start(session, current, () => session.call('DELETE', deploymentPath(name), { query }));
}

/** Reads what the events will need while it is still there, then sends the write. */
async function start(
  session: Session,
  deployment: ApiDeployment,
  write: () => Promise<ApiOperation>,
): Promise<Operation> {
  const places = placesIn(await manifestsOf(session, deployment));
  const before = await resourcesOf(session, deployment.name);
  return watcher(session, { name: deployment.name, operation: await write(), places }, before);
}

function ticketOf({ handle }: Plan): PlanHandle | undefined {
  return isMap(handle) && typeof handle.fingerprint === 'string' ? (handle as PlanHandle) : undefined;
}

async function stillPreviewed(
  session: Session,
  { stack, fingerprint }: PlanHandle,
): Promise<ApiDeployment | undefined> {
  const deployment = await session.find<ApiDeployment>(deploymentPath(stack));
  return deployment?.fingerprint === fingerprint && hasPreview(deployment) ? deployment : undefined;
}
