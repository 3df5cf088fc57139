import { randomUUID } from 'node:crypto';
import type { Capability, DescribeChangeSetOutput, ResourceChange } from '@aws-sdk/client-cloudformation';
import { messageOf, type Problem, SparkleError } from '../../../support/errors.js';
import { pathOf } from '../../shared/stack-paths.js';
import { withCapabilities } from './capabilities.js';
import { AwsError, capabilitiesIn, hasCode, ifAbsent, saysNoChanges, saysUnresolved } from './errors.js';
import { fetchStack, REVIEW } from './lookup.js';
import type { Session } from './session.js';
import type { Submission } from './submission.js';

export interface ChangeSet {
  readonly id: string;
  readonly path: string;
  readonly details: DescribeChangeSetOutput;
  readonly changes: readonly ResourceChange[];
  /** By the logical name of the stack resource. */
  readonly children: ReadonlyMap<string, ChangeSet>;
}

export interface Proposal {
  /** Absent if CloudFormation found nothing to change. */
  readonly set?: ChangeSet;
  readonly capabilities: readonly Capability[];
}

/** Makes a change set and waits for it. One that fails is removed. */
export async function propose(
  session: Session,
  submission: Submission,
  capabilities: Capability[] = submission.input.Capabilities,
  nested: boolean = true,
): Promise<Proposal> {
  const widen = (reasons: (string | undefined)[]): Promise<Proposal> | undefined => {
    const wider = withCapabilities(capabilities, reasons.flatMap(capabilitiesIn));
    return wider.length > capabilities.length ? propose(session, submission, wider, nested) : undefined;
  };
  let id: string;
  try {
    id = await create(session, submission, capabilities, nested);
  } catch (error) {
    if (!(error instanceof AwsError)) throw error;
    if (saysNoChanges(error.reason)) return { capabilities };
    return widen([error.reason]) ?? Promise.reject(error);
  }
  const set = await settled(session, id, '').catch(async (error: unknown) => {
    await tidy(session, id);
    throw error;
  });
  if (set.details.Status === 'CREATE_COMPLETE') return { set, capabilities };

  const failed = failuresIn(set);
  const reasons = failed.map((each) => each.details.StatusReason);
  const problems: Problem[] = [];
  for (const each of failed) problems.push(...(await explain(session, submission.request.name, each)));
  await tidy(session, id);
  if (failed.length === 0) return { capabilities };
  if (nested && set.children.size > 0 && failed.every((each) => each.path) && reasons.some(saysUnresolved)) {
    return propose(session, submission, capabilities, false);
  }
  return widen(reasons) ?? Promise.reject(new SparkleError(problems));
}

function create(
  session: Session,
  submission: Submission,
  Capabilities: Capability[],
  nested: boolean,
): Promise<string> {
  const { input, stack } = submission;
  const ClientToken = randomUUID();
  const ChangeSetName = `sfn-${submission.digest}-${ClientToken.slice(0, 8)}`;
  const ChangeSetType = stack ? 'UPDATE' : 'CREATE';
  return session.call(`plan stack '${input.StackName}'`, async (attempt) => {
    try {
      const naming = { ChangeSetName, ChangeSetType, ClientToken } as const;
      return (
        (await session.api.createChangeSet({ ...input, ...naming, Capabilities, IncludeNestedStacks: nested })).Id ?? ''
      );
    } catch (error) {
      // The reply to an earlier try was lost.
      if (attempt === 1 || !(error instanceof Error) || !/AlreadyExists/.test(error.name)) throw error;
      return (await session.api.describeChangeSet({ StackName: input.StackName, ChangeSetName })).ChangeSetId ?? '';
    }
  });
}

export function describeChangeSet(session: Session, id: string): Promise<DescribeChangeSetOutput> {
  return session.call('read the change set', () => session.api.describeChangeSet({ ChangeSetName: id }));
}

/** The children of a change set that has failed are not waited for, since they may never start. */
async function settled(session: Session, id: string, path: string, wait: boolean = true): Promise<ChangeSet> {
  const details = await session.poll(async () => {
    const reply = await describeChangeSet(session, id);
    return wait && /^CREATE_(PENDING|IN_PROGRESS)$/.test(reply.Status ?? '') ? undefined : reply;
  });
  const rest = !details.NextToken
    ? []
    : await session.all(
        'read the change set',
        (token) => session.api.describeChangeSet({ ChangeSetName: id, NextToken: token ?? details.NextToken }),
        (page) => page.Changes,
      );
  const changes = [...(details.Changes ?? []), ...rest].flatMap((change) => change.ResourceChange ?? []);
  const sound = wait && details.Status === 'CREATE_COMPLETE';
  const children = new Map<string, ChangeSet>();
  for (const { ChangeSetId, LogicalResourceId: name = '' } of changes) {
    if (ChangeSetId) children.set(name, await settled(session, ChangeSetId, pathOf(path, name), sound));
  }
  // A root that fails may list no changes, and name the child that failed only in its reason.
  const named = /arn:[\w-]+:cloudformation:\S+:changeSet\/[\w/-]+/.exec(details.StatusReason ?? '')?.[0];
  if (named && named !== id && children.size === 0 && !details.RootChangeSetId) {
    const child = await settled(session, named, '', false).catch(ifAbsent);
    if (child) children.set(named, { ...child, path: child.details.StackName ?? named });
  }
  return { id, path, details, changes, children };
}

export function isUnchanged(set: ChangeSet): boolean {
  return set.details.Status === 'FAILED' && saysNoChanges(set.details.StatusReason);
}

/** The innermost change sets that failed: a parent only repeats that its child did. */
function failuresIn(set: ChangeSet): ChangeSet[] {
  const below = [...set.children.values()].flatMap(failuresIn);
  return below.length > 0 || set.details.Status?.startsWith('CREATE_') || isUnchanged(set) ? below : [set];
}

/** Early validation gives its findings only to a call of its own, which has its own permission. */
async function explain(session: Session, name: string, set: ChangeSet): Promise<Problem[]> {
  const reason = set.details.StatusReason ?? `its change set is ${set.details.Status}`;
  const say = (text: string): string =>
    session.secrets.redact(`could not plan stack '${[name, set.path].filter(Boolean).join('/')}': ${text}`);
  if (!reason.includes('EarlyValidation')) return [{ message: say(reason) }];
  try {
    const events = await session.all(
      'read why',
      (NextToken) => session.api.describeEvents({ ChangeSetName: set.id, NextToken }),
      (page) => page.OperationEvents,
    );
    const findings = events.filter((each) => each.ValidationStatusReason && each.ValidationFailureMode !== 'WARN');
    const problems = findings.map((each) => ({
      message: say([each.LogicalResourceId, each.ValidationStatusReason].filter(Boolean).join(': ')),
      context: each.ValidationPath && `at ${each.ValidationPath}`,
    }));
    return problems.length > 0 ? problems : [{ message: say(reason) }];
  } catch (error) {
    if (!(error instanceof AwsError)) throw error;
    return [{ message: say(reason), hint: `the details need cloudformation:DescribeEvents (${error.reason})` }];
  }
}

/** A change set that cannot be removed must not hide what the plan found. */
export async function tidy(session: Session, id: string): Promise<void> {
  await removeChangeSet(session, id).catch((error: unknown) => session.options.notify(messageOf(error)));
}

/** Removes a change set that was not run, and the empty shell of a new stack unless another change set needs it. */
export async function removeChangeSet(session: Session, id: string): Promise<void> {
  const details = await describeChangeSet(session, id).catch(ifAbsent);
  if (!details?.StackId || details.ExecutionStatus?.startsWith('EXECUTE_')) return;
  const StackName = details.StackId;
  await session
    .call('remove the change set', () => session.api.deleteChangeSet({ ChangeSetName: id }))
    .catch((error: unknown) => (hasCode(error, /^InvalidChangeSetStatus/) ? undefined : ifAbsent(error)));
  if ((await fetchStack(session, StackName))?.StackStatus !== REVIEW) return;
  // A change set with children takes a while to go.
  await session.poll(async () => {
    const status = (await describeChangeSet(session, id).catch(ifAbsent))?.Status ?? '';
    return /^DELETE_(PENDING|IN_PROGRESS)$/.test(status) ? undefined : true;
  });
  const others = await session.all(
    'list the change sets',
    (NextToken) => session.api.listChangeSets({ StackName, NextToken }),
    (page) => page.Summaries?.filter((each) => each.ChangeSetId !== id),
  );
  if (others.length > 0 || (await fetchStack(session, StackName))?.StackStatus !== REVIEW) return;
  await session.call('remove the empty stack', () => session.api.deleteStack({ StackName }));
  await session.poll(async () => {
    return (await fetchStack(session, StackName))?.StackStatus === 'DELETE_IN_PROGRESS' ? undefined : true;
  });
}
