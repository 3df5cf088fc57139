import type { Stack } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import type { StackState } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { STACK_TYPE } from '../../model/keys.js';
import { ifAbsent } from '../client/errors.js';
import type { Session } from '../client/session.js';

export interface LiveStack extends Stack {
  readonly StackId: string;
  readonly StackName: string;
  readonly StackStatus: NonNullable<Stack['StackStatus']>;
}

/** A resource as its stack lists it. */
export interface ListedResource {
  readonly id: string;
  readonly type: string;
  readonly status: string;
  readonly physicalId?: string;
  readonly reason?: string;
  readonly updated?: Date;
}

/** One stack of a deployed tree. */
export interface StackNode {
  readonly path: string;
  /** The stack's ID, or on moto a nested stack's name. */
  readonly id: string;
  /** Those that have not been deleted. */
  readonly resources: readonly ListedResource[];
  /** The deleted ones too. */
  readonly listed: readonly ListedResource[];
}

export const REVIEW = 'REVIEW_IN_PROGRESS';
const UPDATABLE_FAILURES = ['UPDATE_ROLLBACK_COMPLETE', 'IMPORT_ROLLBACK_COMPLETE', 'CREATE_FAILED', 'UPDATE_FAILED'];

/** What the names of the change sets that import hold: into a stack that existed, and into a new one. */
export const IMPORT_LABEL = 'import';
export const NEW_IMPORT_LABEL = 'import-new';

/** Whether the stack's last operation was an import that `sfn` made, of the kind with this label. */
export function endedWithImport({ StackStatus, ChangeSetId = '' }: Stack, label: string = IMPORT_LABEL): boolean {
  return StackStatus === 'IMPORT_COMPLETE' && ChangeSetId.includes(`:changeSet/sfn-${label}-`);
}

export function stateOf(status: string): StackState {
  // Nothing is running in a stack that only a change set has made, and it cannot be updated.
  if (status === REVIEW) return 'broken';
  if (/_(IN_PROGRESS|PENDING)$/.test(status)) return 'busy';
  if (/^(CREATE|UPDATE|IMPORT)_COMPLETE$/.test(status)) return 'ready';
  return UPDATABLE_FAILURES.includes(status) ? 'failed' : 'broken';
}

/** A stack in any status. A deleted one is found only by its ID. */
export async function fetchStack(session: Session, name: string, signal?: AbortSignal): Promise<LiveStack | undefined> {
  const reply = await session
    .call(
      `look up stack '${name}'`,
      () => session.api.describeStacks({ StackName: name }, { abortSignal: signal }),
      signal,
    )
    .catch(ifAbsent);
  return reply?.Stacks?.[0] as LiveStack | undefined;
}

/** A stack that has been deployed. The empty shell that a change set makes for a new one does not count. */
export async function findStack(session: Session, name: string): Promise<LiveStack | undefined> {
  const stack = await fetchStack(session, name);
  return stack?.StackStatus === REVIEW || stack?.StackStatus === 'DELETE_COMPLETE' ? undefined : stack;
}

export async function requireStack(session: Session, name: string): Promise<LiveStack> {
  return (await findStack(session, name)) ?? noSuchStack(session, name);
}

export function noSuchStack(session: Session, name: string): never {
  throw new SparkleError({
    message: `stack '${name}' does not exist in location '${session.options.location}'`,
    hint: "'sfn list' shows the stacks there",
  });
}

/** A stack and those nested in it, parents first. One that is deleted meanwhile is left out. */
export async function listStackTree(session: Session, id: string, path: string = ''): Promise<StackNode[]> {
  const summaries = await session
    .all(
      `list the resources of '${id}'`,
      (NextToken) => session.api.listStackResources({ StackName: id, NextToken }),
      (page) => page.StackResourceSummaries?.filter((each) => each.LogicalResourceId),
    )
    .catch(ifAbsent);
  if (!summaries) return [];
  const listed = summaries.map((each) => ({
    id: each.LogicalResourceId ?? '',
    type: each.ResourceType ?? '',
    status: each.ResourceStatus ?? '',
    physicalId: each.PhysicalResourceId,
    reason: each.ResourceStatusReason,
    updated: each.LastUpdatedTimestamp,
  }));
  const resources = listed.filter(({ status }) => status !== 'DELETE_COMPLETE');
  const nodes: StackNode[] = [{ path, id, resources, listed }];
  for (const { id: name, type, physicalId } of resources) {
    if (type === STACK_TYPE && physicalId)
      nodes.push(...(await listStackTree(session, physicalId, pathOf(path, name))));
  }
  return nodes;
}

export function tagsOf(stack: Stack): Record<string, string> {
  const tags = (stack.Tags ?? []).map(({ Key = '', Value = '' }) => [Key, Value] as const);
  // AWS's own tags cannot be sent back.
  return Object.fromEntries(tags.filter(([key]) => !key.startsWith('aws:')));
}

export function parametersOf(stack: Pick<Stack, 'Parameters'>): Record<string, string> {
  return Object.fromEntries((stack.Parameters ?? []).map((each) => [each.ParameterKey, each.ParameterValue ?? '']));
}

/** Whether a parameter's value is the mask that stands for a `NoEcho` value. */
export function isMasked(value: string): boolean {
  return /^\*+$/.test(value);
}

/** An ISO time, or `''` for a stack that was never updated. */
export function lastUpdateOf(stack: Stack | undefined): string {
  return stack?.LastUpdatedTime?.toISOString() ?? '';
}

export function outputsOf(stack: Stack | undefined): Record<string, string> {
  return Object.fromEntries((stack?.Outputs ?? []).map((each) => [each.OutputKey, each.OutputValue ?? '']));
}
