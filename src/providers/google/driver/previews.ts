import { SparkleError } from '../../../support/errors.js';
import { type ApiDeployment, type ApiOperation, hasFailed, labelList } from './api.js';
import { failuresOf, failureText } from './errors.js';
import { hasPreview } from './lookup.js';
import { deploymentPath, type Session } from './session.js';
import { type Submission, targetOf } from './submission.js';

export interface Preview {
  /** Ended, well or badly. */
  readonly operation: ApiOperation;
  readonly deployment: ApiDeployment;
}

/** Has the service expand and check a submission, as a new deployment or over an `existing` one. */
export async function preview(
  session: Session,
  name: string,
  submission: Submission,
  tags: Readonly<Record<string, string>>,
  existing?: ApiDeployment,
): Promise<Preview> {
  const { createPolicy, deletePolicy } = session.settings;
  const body = { name, labels: labelList(tags), target: targetOf(submission) };
  const started = existing
    ? session.call<ApiOperation>('PUT', deploymentPath(name), {
        query: { preview: 'true', createPolicy, deletePolicy },
        body: { ...body, fingerprint: existing.fingerprint, description: existing.description },
      })
    : session.call<ApiOperation>('POST', 'deployments', { query: { preview: 'true', createPolicy }, body });
  const operation = await session.finish(await started);
  const deployment = await session.find<ApiDeployment>(deploymentPath(name));
  if (deployment && (deployment.operation ?? operation).name === operation.name) return { operation, deployment };
  // A first preview that fails early may leave no deployment.
  throw hasFailed(operation) ? failure(session, operation) : changedSince(name);
}

/** Gives the deployment as it then is, with its new fingerprint. */
export async function cancelPreview(session: Session, deployment: ApiDeployment): Promise<ApiDeployment> {
  if (!hasPreview(deployment)) return deployment;
  const { name, fingerprint } = deployment;
  await carryOut(session, session.call('POST', deploymentPath(name, 'cancelPreview'), { body: { fingerprint } }));
  return session.call('GET', deploymentPath(name));
}

/** Removes a deployment that was only previewed. It abandons, so that no real resource could ever go with it. */
export async function removeHollow(session: Session, deployment: ApiDeployment): Promise<void> {
  await cancelPreview(session, deployment);
  await carryOut(
    session,
    session.call('DELETE', deploymentPath(deployment.name), { query: { deletePolicy: 'ABANDON' } }),
  );
}

export function failure(session: Session, operation: ApiOperation): SparkleError {
  return new SparkleError(
    failuresOf(operation).map((fault) => ({ message: session.secrets.redact(failureText(fault)) })),
  );
}

export function changedSince(name: string): SparkleError {
  return new SparkleError({
    message: `the stack '${name}' has been changed, or planned again, since this plan was made`,
    hint: 'plan again',
  });
}

async function carryOut(session: Session, started: Promise<ApiOperation>): Promise<void> {
  const operation = await session.finish(await started);
  if (hasFailed(operation)) throw failure(session, operation);
}
