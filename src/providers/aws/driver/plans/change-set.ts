import { randomUUID } from 'node:crypto';
import type { Capability, CreateChangeSetInput } from '@aws-sdk/client-cloudformation';
import { messageOf, type Problem, SparkleError } from '../../../../support/errors.js';
import { STACK_TYPE } from '../../model/keys.js';
import { hasMacros, mapsIn } from '../../model/templates.js';
import {
  AwsError,
  capabilitiesIn,
  hasCode,
  ifAbsent,
  isPlaceholderText,
  saysCheckFailed,
  saysNoChanges,
} from '../client/errors.js';
import type { Session } from '../client/session.js';
import { fetchStack, REVIEW } from '../stacks/lookup.js';
import { mergeCapabilities } from './capabilities.js';
import { explainFailure, failedSetsIn } from './failures.js';
import { type ChangeSet, describeChangeSet, readChangeSet } from './read-change-set.js';
import type { Submission } from './submission.js';

/** What a change set is made from. That of an import has less input than a `Submission`, and options of its own. */
export interface ChangeSetRequest extends Pick<Submission, 'request' | 'stack' | 'document' | 'digest'> {
  readonly input: Omit<Submission['input'], 'Tags'>;
  readonly changeSetOptions?: Pick<
    CreateChangeSetInput,
    'ChangeSetType' | 'ResourcesToImport' | 'ImportExistingResources' | 'DisableValidation'
  >;
}

interface Attempt {
  readonly capabilities: Capability[];
  /** Whether the change set includes nested stacks. */
  readonly nested: boolean;
  /** Why an earlier attempt that included them failed. */
  readonly nestedProblems?: readonly Problem[];
}

export interface Proposal extends Attempt {
  /** Absent if CloudFormation found nothing to change. */
  readonly set?: ChangeSet;
}

interface Failure {
  readonly error: SparkleError;
  /** In CloudFormation's words. */
  readonly reasons: readonly string[];
  readonly hasChildren: boolean;
}

/**
 * Makes a change set and waits for it. One that fails is removed, and made again with the capabilities that it asks
 * for, or else for the root alone.
 */
export async function makeChangeSet(
  session: Session,
  submission: ChangeSetRequest,
  attempt: Attempt = {
    capabilities: submission.input.Capabilities,
    nested: submission.request.nestedChangeSets ?? true,
  },
): Promise<Proposal> {
  const result = await tryChangeSet(session, submission, attempt);
  if (!('error' in result)) return { ...attempt, ...result };
  const capabilities = mergeCapabilities(attempt.capabilities, result.reasons.flatMap(capabilitiesIn));
  if (capabilities.length > attempt.capabilities.length) {
    return makeChangeSet(session, submission, { ...attempt, capabilities });
  }
  if (!attempt.nested || !mayWorkForRootAlone(submission, result)) throw result.error;
  return makeChangeSet(session, submission, { ...attempt, nested: false, nestedProblems: result.error.problems });
}

/** What a hook or early validation refuses is refused at deployment too, unless it was judging a placeholder. */
function mayWorkForRootAlone({ document }: ChangeSetRequest, { error, reasons, hasChildren }: Failure): boolean {
  if (reasons.every(saysCheckFailed) && !isPlaceholderText(error.message)) return false;
  const types = [...mapsIn(document.Resources)].map((resource) => resource.Type);
  return (
    hasChildren || hasMacros(document) || types.includes(STACK_TYPE) || types.includes('AWS::Serverless::Application')
  );
}

async function tryChangeSet(
  session: Session,
  submission: ChangeSetRequest,
  attempt: Attempt,
): Promise<{ set?: ChangeSet } | Failure> {
  let id: string;
  try {
    id = await createChangeSet(session, submission, attempt);
  } catch (error) {
    if (!(error instanceof AwsError)) throw error;
    if (saysNoChanges(error.reason)) return {};
    if (!/^(ValidationError|InsufficientCapabilities)/.test(error.code)) throw error;
    return { error, reasons: [error.reason], hasChildren: false };
  }
  let isKept = false;
  try {
    const set = await readChangeSet(session, id);
    isKept = set.details.Status === 'CREATE_COMPLETE';
    if (isKept) return { set };
    const failed = failedSetsIn(set);
    if (failed.length === 0) return {};
    const problems: Problem[] = [];
    for (const each of failed) problems.push(...(await explainFailure(session, submission.request.name, each)));
    const reasons = failed.map((each) => each.details.StatusReason ?? '');
    return { error: new SparkleError(problems), reasons, hasChildren: set.children.size > 0 };
  } finally {
    if (!isKept) await removeQuietly(session, id);
  }
}

function createChangeSet(
  session: Session,
  submission: ChangeSetRequest,
  { capabilities, nested }: Attempt,
): Promise<string> {
  const { input, stack } = submission;
  const revertsDrift = stack && submission.request.revertDrift;
  const ClientToken = randomUUID();
  const ChangeSetName = `sfn-${submission.digest}-${ClientToken.slice(0, 8)}`;
  const options = {
    ChangeSetName,
    ChangeSetType: stack ? 'UPDATE' : 'CREATE',
    ClientToken,
    Capabilities: capabilities,
    IncludeNestedStacks: nested,
    ...(revertsDrift && { DeploymentMode: 'REVERT_DRIFT' as const }),
    ...submission.changeSetOptions,
  } as const;
  return session.call(`plan stack '${input.StackName}'`, async (attempt) => {
    try {
      return (await session.api.createChangeSet({ ...input, ...options })).Id ?? '';
    } catch (error) {
      // The reply to an earlier attempt was lost.
      if (attempt === 1 || !(error instanceof Error) || !/AlreadyExists/.test(error.name)) throw error;
      return (await session.api.describeChangeSet({ StackName: input.StackName, ChangeSetName })).ChangeSetId ?? '';
    }
  });
}

/** Removes a change set. A failure is only a notice, so that it does not hide the plan's result. */
export async function removeQuietly(session: Session, id: string): Promise<void> {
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
