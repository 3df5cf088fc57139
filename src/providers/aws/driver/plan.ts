import type { Parameter } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../support/errors.js';
import { asMap } from '../../../support/values.js';
import type { Change, DeployRequest, Plan } from '../../contract/driver.js';
import { STACK_TYPE } from '../model/keys.js';
import { checkStackName } from '../model/stack-name.js';
import { describeCapabilities } from './capabilities.js';
import { type ChangeSet, propose, tidy } from './change-set.js';
import { changesIn, isUntouched } from './changes.js';
import { compareTemplates } from './compare.js';
import { newestEventId } from './feed.js';
import { findStack, type LiveStack, noSuchStack, stateOf } from './lookup.js';
import { type PolicyStep, planPolicies } from './policies.js';
import { Scope } from './scope.js';
import type { Session } from './session.js';
import { prepare, type Submission } from './submission.js';

/** What `apply` needs of a plan. Saved plans hold it, hence the version. */
export type Handle = {
  readonly version: 1;
  /** `direct` is for moto; `none` changes at most the policies. */
  readonly method: 'change-set' | 'direct' | 'none';
  readonly changeSetId: string | null;
  /** The stack's newest event when it was planned. Null if there was no stack. */
  readonly revision: string | null;
  readonly policies: PolicyStep[];
};

interface Preview extends Pick<Handle, 'method' | 'changeSetId'> {
  readonly changes: readonly Change[];
  readonly notes: readonly string[];
}

const NOTHING: Preview = { method: 'none', changeSetId: null, changes: [], notes: [] };

export async function planStack(session: Session, request: DeployRequest): Promise<Plan> {
  session.conceal(request);
  const stack = await findStack(session, request.name);
  checkTarget(session, request, stack);
  const revision = (stack && (await newestEventId(session, stack.StackId))) ?? null;
  const submission = await prepare(session, request, stack);
  const wanted = asMap(request.bundle?.settings?.stackPolicies);
  const policies = request.bundle
    ? await planPolicies(session, submission.document, wanted, submission.deployed?.branches ?? [])
    : { steps: [], notes: [] };
  const { method, changeSetId, changes, notes } = session.isMoto
    ? compared(session, submission)
    : await proposed(session, submission);
  const handle: Handle = { version: 1, method, changeSetId, revision, policies: policies.steps };
  const nested = stack?.ParentId ? ["this is a nested stack: its parent's next update may undo this one"] : [];
  return {
    changes,
    empty: method === 'none' && policies.steps.length === 0,
    notes: [...notes, ...policies.notes, ...nested],
    needsSecrets: method === 'direct',
    needsTemplate: method === 'direct',
    handle,
  };
}

function checkTarget(session: Session, { name, mode }: DeployRequest, stack: LiveStack | undefined): void {
  checkStackName(name);
  if (!stack && mode === 'update') noSuchStack(session, name);
  if (!stack) return;
  const status = stack.StackStatus;
  const state = stateOf(status);
  const repair = status.startsWith('UPDATE_') ? "run 'aws cloudformation continue-update-rollback', or " : '';
  const hint = {
    busy: `wait for it with 'sfn events ${name} --poll'`,
    broken: `'sfn events ${name}' shows why; ${repair}remove it with 'sfn destroy ${name}'`,
    ready: `change it with 'sfn update ${name}'`,
    failed: `change it with 'sfn update ${name}'`,
  }[state];
  if (mode === 'create') throw new SparkleError({ message: `stack '${name}' already exists (${status})`, hint });
  if (state === 'busy' || state === 'broken') {
    throw new SparkleError({ message: `stack '${name}' is ${status}, and cannot be updated`, hint });
  }
}

async function proposed(session: Session, submission: Submission): Promise<Preview> {
  const { set, capabilities } = await propose(session, submission);
  if (!set) return NOTHING;
  const changedParameters = new Set([...submission.changedParameters, ...resolvedAnew(submission, set)]);
  const known = { ...submission, changedParameters };
  const changes = changesIn(set, scopeOf(known, set), session.catalog);
  // A change set with children or a transform can succeed although nothing differs.
  if (changes.length === 0 && isSame(known) && isConclusive(known, set)) {
    await tidy(session, set.id);
    return NOTHING;
  }
  const notes = describeCapabilities(capabilities);
  if (changes.some((change) => change.stack) && set.children.size === 0) {
    notes.push('the changes inside nested stacks come from comparing templates, not from CloudFormation');
  }
  if (changes.some((change) => change.stack && change.action === 'may-replace')) {
    notes.push("in a nested stack, a resource may be replaced if another stack's output turns out to differ");
  }
  return { method: 'change-set', changeSetId: set.id, changes, notes };
}

function compared(session: Session, submission: Submission): Preview {
  const changes = compareTemplates(scopeOf(submission), session.catalog, submission.stack ? 'modify' : 'add');
  const indirect = JSON.stringify(submission.document).includes('AWS::SSM::Parameter::Value');
  if (isSame(submission) && !indirect) return NOTHING;
  const notes = describeCapabilities(submission.input.Capabilities);
  return { method: 'direct', changeSetId: null, changes, notes };
}

function isSame(submission: Submission): boolean {
  return submission.sameTemplate && submission.changedParameters.size === 0 && isCalm(submission);
}

function isCalm({ sameSettings, stack }: Submission): boolean {
  return sameSettings && !stack?.StackStatus.endsWith('_FAILED');
}

/** A change set lists no outputs, so with no changes left it is empty only if those cannot change either. */
function isConclusive(submission: Submission, set: ChangeSet): boolean {
  const scope = scopeOf(submission, set);
  const outputs = Object.keys(asMap(submission.document.Outputs));
  const onlyStacks = set.changes.length > 0 && set.changes.every((change) => change.ResourceType === STACK_TYPE);
  return onlyStacks || outputs.every((name) => scope.isSteadyValue(...scope.pair('Outputs', name)));
}

/** The parameters that name a value in Parameter Store which is not what it was. */
function resolvedAnew({ stack }: Submission, set: ChangeSet): string[] {
  const old = (key: string | undefined): Parameter | undefined =>
    stack?.Parameters?.find((each) => each.ParameterKey === key);
  const indirect = (stack?.Parameters ?? []).filter((each) => each.ResolvedValue !== undefined);
  return indirect.flatMap(({ ParameterKey: key = '' }) => {
    const now = set.details.Parameters?.find((each) => each.ParameterKey === key)?.ResolvedValue;
    return now === old(key)?.ResolvedValue && !/^\*+$/.test(now ?? '') ? [] : [key];
  });
}

function scopeOf(submission: Submission, set?: ChangeSet): Scope {
  const { document, deployed, sameTemplate, changedParameters } = submission;
  return new Scope(sameTemplate ? document : (deployed?.document ?? {}), document, {
    calm: isCalm(submission) || !set,
    changedParameters,
    isUntouched: (path, id) => set !== undefined && isUntouched(set, path, id),
  });
}
