import type { PropertyDifference, StackResourceDrift } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import type { Json } from '../../../../support/values.js';
import { MASK } from '../../../../values/secrets.js';
import type { Drift, DriftDifference, DriftedResource, UncheckedResource } from '../../../contract/drift.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { hasCode } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { StackUpdate } from '../plans/stack-update.js';
import { keysOfPointer, parseValue, secrecyOf } from '../plans/values.js';
import { readLiveStates } from '../stacks/live-state.js';
import { requireStack, type StackNode } from '../stacks/lookup.js';
import { type DeployedTemplates, readDeployed } from '../stacks/read.js';

/** One stack's results by logical name, and why the others have none. */
interface Detection {
  readonly results: ReadonlyMap<string | undefined, StackResourceDrift>;
  readonly reason: string;
  readonly hasFailed: boolean;
}

const NO_RESULT = 'CloudFormation does not check this type, or the resource was skipped in a rollback';

export async function detectDrift(session: Session, name: string, signal?: AbortSignal): Promise<Drift> {
  const { StackId, StackStatus } = await requireStack(session, name);
  if (session.isMoto) throw new SparkleError('the moto emulator cannot detect drift');
  const drift = await driftIn(session, await readDeployed(session, StackId, { lenient: true }), signal);
  if (!StackStatus.endsWith('_FAILED')) return drift;
  return { ...drift, notes: [`the stack is ${StackStatus}, so a difference may come from its last operation`] };
}

/** CloudFormation does not look into nested stacks, so each is checked by itself. They all run at the same time. */
export async function driftIn(
  session: Session,
  { tree, document }: DeployedTemplates,
  signal?: AbortSignal,
): Promise<Drift> {
  const started: [StackNode, string | Detection][] = [];
  for (const node of tree) started.push([node, await start(session, node, signal)]);
  // A parameter's live value may be a secret's dynamic reference.
  const live = await readLiveStates(session, await requireStack(session, tree[0]?.id ?? ''), tree, undefined);
  const root = new StackUpdate(document, document, {
    catalog: session.catalog,
    region: await session.region(),
    mayTouchAnything: false,
    changedParameters: new Set(),
    live,
  });
  const resources: DriftedResource[] = [];
  const unchecked: UncheckedResource[] = [];
  for (const [node, run] of started) {
    const { results, reason, hasFailed } = typeof run === 'string' ? await finish(session, node, run, signal) : run;
    for (const { id, type } of node.resources) {
      const resource = { stack: node.path, id, type };
      const result = results.get(id);
      const status = result?.StackResourceDriftStatus;
      const isChild = tree.some(({ path }) => path === pathOf(node.path, id));
      if (result && (status === 'MODIFIED' || status === 'DELETED')) {
        resources.push({
          ...resource,
          physicalId: result.PhysicalResourceId,
          status: status === 'DELETED' ? 'deleted' : 'modified',
          differences: (result.PropertyDifferences ?? []).map((each) => differenceOf(each, root.at(node.path), id)),
        });
      } else if (status !== 'IN_SYNC' && !isChild) {
        const why = result?.DriftStatusReason ?? (status === 'UNKNOWN' ? 'CloudFormation could not read it' : reason);
        const failed = hasFailed || status === 'UNKNOWN';
        unchecked.push({ ...resource, reason: session.secrets.redact(why), ...(failed && { failed }) });
      }
    }
  }
  return { resources, unchecked, notes: [] };
}

/** Gives the detection's ID. If a nested stack is refused, the others are still checked. */
async function start(session: Session, { id, path }: StackNode, signal?: AbortSignal): Promise<string | Detection> {
  try {
    const reply = await session.call('detect drift', () => session.api.detectStackDrift({ StackName: id }), signal);
    return reply.StackDriftDetectionId ?? '';
  } catch (error) {
    if (path === '' || !hasCode(error, /^(ValidationError|AccessDenied)/)) throw error;
    return { results: new Map(), reason: error.reason, hasFailed: true };
  }
}

async function finish(
  session: Session,
  { id: StackName }: StackNode,
  StackDriftDetectionId: string,
  signal: AbortSignal | undefined,
): Promise<Detection> {
  const doing = 'read the drift';
  const end = await session.poll(async () => {
    const ask = () => session.api.describeStackDriftDetectionStatus({ StackDriftDetectionId });
    const reply = await session.call(doing, ask, signal);
    return reply.DetectionStatus === 'DETECTION_IN_PROGRESS' ? undefined : reply;
  }, signal);
  const all = await session.all(
    doing,
    (NextToken) => session.api.describeStackResourceDrifts({ StackName, NextToken }),
    (page) => page.StackResourceDrifts,
  );
  const hasFailed = end.DetectionStatus === 'DETECTION_FAILED';
  // A resource that could not be checked this time keeps the result of an earlier detection.
  const isStale = ({ Timestamp }: StackResourceDrift): boolean =>
    hasFailed && !(Timestamp && end.Timestamp && Timestamp >= end.Timestamp);
  return {
    hasFailed,
    results: new Map(all.filter((each) => !isStale(each)).map((each) => [each.LogicalResourceId, each])),
    reason: hasFailed ? `it has no result, and the detection failed: ${end.DetectionStatusReason}` : NO_RESULT,
  };
}

/** Where the template has a secret, the actual value is one too. */
function differenceOf(difference: PropertyDifference, stack: StackUpdate, id: string): DriftDifference {
  const { PropertyPath = '', ExpectedValue = '', ActualValue = '', DifferenceType: type } = difference;
  const keys = ['Properties', ...keysOfPointer(PropertyPath)];
  const shown = (text: string): Json => (secrecyOf(stack, id, keys) === 'none' ? parseValue(text) : MASK);
  return {
    path: keys.join('.'),
    ...(type !== 'ADD' && { expected: shown(ExpectedValue) }),
    ...(type !== 'REMOVE' && { actual: shown(ActualValue) }),
  };
}
