import { isDeepStrictEqual } from 'node:util';
import { SparkleError } from '../../../support/errors.js';
import { type ApiDeployment, type ApiOperation, hasFailed, labelList } from './api.js';
import { failureReasons } from './errors.js';
import { hasPreview } from './lookup.js';
import { Manifest, readManifest } from './manifest.js';
import { deploymentPath, type Session } from './session.js';
import { type Submission, targetOf } from './submission.js';
import { deleteDeployment, type Write, write } from './writes.js';

export interface Preview {
  /** It has ended, and may have failed. */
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
  const started = await write(session, {
    ...(existing
      ? { method: 'PUT', path: deploymentPath(name), query: { preview: 'true', createPolicy, deletePolicy } }
      : { method: 'POST', path: 'deployments', query: { preview: 'true', createPolicy } }),
    body: { ...body, fingerprint: existing?.fingerprint, description: existing?.description },
    name,
    before: existing,
    async isOwn(_, operation): Promise<boolean> {
      await session.finish(operation);
      const url = (await session.find<ApiDeployment>(deploymentPath(name)))?.update?.manifest;
      const { configText, imports } = url ? await readManifest(session, name, url) : new Manifest({ name });
      return isDeepStrictEqual([configText, imports], [submission.config, submission.imports]);
    },
  });
  const operation = await session.finish(started);
  const deployment = await session.find<ApiDeployment>(deploymentPath(name));
  if (deployment && (deployment.operation ?? operation).name === operation.name) return { operation, deployment };
  // A first preview that fails early may leave no deployment.
  throw hasFailed(operation) ? errorOf(session, operation) : changedSince(name);
}

/** Returns the deployment afterwards, with its new fingerprint. */
export async function cancelPreview(session: Session, deployment: ApiDeployment): Promise<ApiDeployment> {
  if (!hasPreview(deployment)) return deployment;
  const { name, fingerprint } = deployment;
  const path = deploymentPath(name, 'cancelPreview');
  const isOwn: Write['isOwn'] = (_, { operationType }) => operationType === 'cancelPreview';
  await waitForSuccess(
    session,
    write(session, { method: 'POST', path, body: { fingerprint }, name, before: deployment, isOwn }),
  );
  return session.call('GET', deploymentPath(name));
}

/** Removes a deployment that was only previewed. It abandons, so that no real resource could ever go with it. */
export async function removePreviewOnly(session: Session, deployment: ApiDeployment): Promise<void> {
  await waitForSuccess(session, deleteDeployment(session, await cancelPreview(session, deployment), 'ABANDON'));
}

export function errorOf(session: Session, operation: ApiOperation): SparkleError {
  return new SparkleError(failureReasons(operation, session.secrets).map((message) => ({ message })));
}

export function changedSince(name: string): SparkleError {
  return new SparkleError({
    message: `the stack '${name}' has been changed, or planned again, since this plan was made`,
    hint: 'plan again',
  });
}

async function waitForSuccess(session: Session, started: Promise<ApiOperation>): Promise<void> {
  const operation = await session.finish(await started);
  if (hasFailed(operation)) throw errorOf(session, operation);
}
