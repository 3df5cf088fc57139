import { UnusableReply } from '../../../support/replies.js';
import type { ApiDeployment, ApiOperation } from './api.js';
import { RequestError } from './errors.js';
import { operationsOf } from './lookup.js';
import { type Call, deploymentPath, isUnclear, type Session } from './session.js';

/** A request that changes a deployment. */
export interface Write extends Call {
  readonly method: 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly name: string;
  /** The deployment as it was last read. Undefined if this write creates it. */
  readonly before: ApiDeployment | undefined;
  /** Whether a newer operation on the deployment is this write's, and not someone else's. */
  isOwn(deployment: ApiDeployment, operation: ApiOperation): boolean | Promise<boolean>;
}

/**
 * Sends a write and gives its operation. An attempt that got a gateway error or no answer may have started all the
 * same, and a repeat is then refused as a conflict. In either case the deployment shows the operation to follow.
 */
export async function write(session: Session, request: Write): Promise<ApiOperation> {
  const { method, path, query, body } = request;
  let unconfirmed = false;
  const onRetry = (error: RequestError): void => {
    unconfirmed ||= isUnclear(error.status);
  };
  try {
    return await session.call<ApiOperation>(method, path, { query, body, onRetry });
  } catch (error) {
    const isUnusable = error instanceof UnusableReply;
    if (!isUnusable && !(error instanceof RequestError && (unconfirmed || isUnclear(error.status)))) throw error;
    const started = await findStarted(session, request).catch(() => undefined);
    if (started) return started;
    throw isUnusable ? error.ofWrite() : error;
  }
}

async function findStarted(
  session: Session,
  { method, name, before, isOwn }: Write,
): Promise<ApiOperation | undefined> {
  const now = await session.find<ApiDeployment>(deploymentPath(name));
  if (!now) {
    const operations = method === 'DELETE' && before ? await operationsOf(session, before) : [];
    return operations.findLast(isDeletion);
  }
  const { operation } = now;
  const isNewer = operation !== undefined && operation.name !== before?.operation?.name;
  return isNewer && (await isOwn(now, operation)) ? operation : undefined;
}

const isDeletion = ({ operationType }: ApiOperation): boolean => operationType === 'delete';

export function deleteDeployment(
  session: Session,
  before: ApiDeployment,
  deletePolicy: string | undefined,
): Promise<ApiOperation> {
  const { name } = before;
  const isOwn: Write['isOwn'] = (_, operation) => isDeletion(operation);
  return write(session, { method: 'DELETE', path: deploymentPath(name), query: { deletePolicy }, name, before, isOwn });
}
