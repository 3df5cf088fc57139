// The two ways to deploy, chosen by a location's `method`, and how each works out its changes.

import { asMap, own } from '../../../../support/values.js';
import type { Change } from '../../../contract/changes.js';
import { STACK_TYPE } from '../../model/keys.js';
import { readParameter } from '../../model/parameters.js';
import { asStored } from '../../model/templates.js';
import type { Session } from '../client/session.js';
import type { Method } from '../client/settings.js';
import { isMasked } from '../stacks/lookup.js';
import { describeCapabilities } from './capabilities.js';
import { type ChangeSetRequest, makeChangeSet, type Proposal, removeQuietly } from './change-set.js';
import { changesIn, reportedFor } from './changes.js';
import { compareTemplates } from './compare-templates.js';
import { withLostCharacters } from './deployed-tree.js';
import { driftNotes, hasDrifted } from './drift.js';
import { type ChangeSet, warningNotes } from './read-change-set.js';
import { StackUpdate } from './stack-update.js';
import type { Submission } from './submission.js';

export type PlanMethod = Method | 'none';

export interface Preview {
  readonly method: PlanMethod;
  readonly changeSetId: string | null;
  readonly changes: readonly Change[];
  readonly notes: readonly string[];
  /** The paths of the stacks whose changes come from CloudFormation. */
  readonly covered?: readonly string[];
}

type Previewed = Submission & Pick<ChangeSetRequest, 'changeSetOptions'>;

const NO_CHANGES: Preview = { method: 'none', changeSetId: null, changes: [], notes: [] };

export const PREVIEWS: Readonly<Record<Method, (session: Session, submission: Previewed) => Promise<Preview>>> = {
  'change-set': previewWithChangeSet,
  direct: previewFromTemplates,
};

/** The location's method. On moto the default is `direct`, because its change sets drop outputs, exports and tags. */
export function methodFor(session: Session): Method {
  if (session.settings.method) return session.settings.method;
  if (!session.isMoto) return 'change-set';
  session.notifyOnce(
    "the endpoint is the moto emulator, so 'method: direct' is used: CreateStack and UpdateStack, with no change set",
  );
  return 'direct';
}

async function previewWithChangeSet(session: Session, submission: Previewed): Promise<Preview> {
  const proposal = await makeChangeSet(session, submission);
  const { set } = proposal;
  const role = roleNotes(submission);
  if (!set) {
    // A change set finds nothing in a new service role or new alarms alone, so those go through UpdateStack.
    return {
      ...NO_CHANGES,
      ...(hasNewOptions(submission) && { method: 'direct' }),
      notes: [...role, ...ignoredValues(submission), ...ignoredEdits(submission)],
    };
  }
  const changedParameters = new Set([...submission.changedParameters, ...changedStoredValues(submission, set)]);
  const known = { ...submission, changedParameters };
  const update = updateOf(session, known, set);
  const changes = changesIn(set, update);
  // A change set with children or a transform can succeed although nothing differs.
  if (changes.length === 0 && !hasNewOptions(submission) && isSameRequest(known) && keepsOutputs(update, set)) {
    await removeQuietly(session, set.id);
    return NO_CHANGES;
  }
  const notes = [
    ...role,
    ...describeCapabilities(proposal.capabilities),
    ...nestingNotes(proposal, changes),
    ...driftNotes(set),
    ...warningNotes(set),
  ];
  if (changes.length === 0) notes.push(...ignoredValues(submission));
  return { method: 'change-set', changeSetId: set.id, changes, notes, covered: pathsIn(set) };
}

function pathsIn({ path, children }: ChangeSet): string[] {
  return [path, ...[...children.values()].flatMap(pathsIn)];
}

async function previewFromTemplates(session: Session, submission: Submission): Promise<Preview> {
  // Only a change set tells what a value in Parameter Store is now.
  const stored = Object.entries(asMap(submission.document.Parameters))
    .filter(([, declaration]) => readParameter(asMap(declaration)).indirect)
    .map(([name]) => name);
  const known = { ...submission, changedParameters: new Set([...submission.changedParameters, ...stored]) };
  const changes = compareTemplates(updateOf(session, known), submission.stack ? 'modify' : 'add');
  const role = roleNotes(submission);
  const readsStore = JSON.stringify(submission.document).includes('AWS::SSM::Parameter::Value');
  const changesNothing = (changes.length === 0 || session.isMoto) && !hasNewOptions(submission) && !readsStore;
  if (changesNothing && isSameRequest(submission)) return NO_CHANGES;
  const notes = [...role, ...describeCapabilities(submission.input.Capabilities)];
  notes.push("with 'method: direct', the changes come from comparing templates, not from CloudFormation");
  return { method: 'direct', changeSetId: null, changes, notes };
}

export function updateOf(session: Session, submission: Submission, set?: ChangeSet): StackUpdate {
  const { document, deployed, sameTemplate, changedParameters, live } = submission;
  const held = deployed?.document ?? {};
  const before = !sameTemplate ? held : session.isMoto ? document : withLostCharacters(held, document, live);
  return new StackUpdate(before, document, {
    catalog: session.catalog,
    region: submission.region,
    parameterTexts: submission.parameterTexts,
    mayTouchAnything: set !== undefined && mayTouchAnything(submission),
    changedParameters,
    live,
    reported: (stack, id) => set && reportedFor(set, stack, id),
    hasDrifted: ({ path }, id) => set !== undefined && hasDrifted(set, path, id),
  });
}

function isSameRequest(submission: Submission): boolean {
  return submission.sameTemplate && submission.changedParameters.size === 0 && !mayTouchAnything(submission);
}

function mayTouchAnything({ sameSettings, stack }: Submission): boolean {
  return !sameSettings || stack?.StackStatus.endsWith('_FAILED') === true;
}

/** A change set does not list outputs, so one with no changes left is empty only if those cannot change either. */
function keepsOutputs(update: StackUpdate, set: ChangeSet): boolean {
  const onlyStacks = set.changes.length > 0 && set.changes.every((change) => change.ResourceType === STACK_TYPE);
  return onlyStacks || update.keepsOutputs();
}

/** The parameters that name a value in Parameter Store which may have changed. */
function changedStoredValues({ stack }: Submission, set: ChangeSet): string[] {
  return (stack?.Parameters ?? []).flatMap(({ ParameterKey: key = '', ResolvedValue: old }) => {
    const now = set.details.Parameters?.find((each) => each.ParameterKey === key)?.ResolvedValue;
    return old === undefined || (now === old && !isMasked(old)) ? [] : [key];
  });
}

function hasNewOptions(submission: Submission): boolean {
  return roleNotes(submission).length > 0 || submission.request.rollbackAlarms !== undefined;
}

function roleNotes({ stack, input: { RoleARN } }: Submission): string[] {
  if (!stack || !RoleARN || stack.RoleARN === RoleARN) return [];
  return [`the service role changes from ${stack.RoleARN ?? 'none'} to ${RoleARN}`];
}

/** Whether a secret differs is not known, so it is not named. */
function ignoredValues({ changedParameters, document, sameTemplate }: Submission): string[] {
  const isSecret = (name: string): boolean => readParameter(asMap(own(asMap(document.Parameters), name))).secret;
  const names = [...changedParameters].filter((name) => !isSecret(name));
  if (names.length === 0 || !sameTemplate) return [];
  return [`the value of ${names.join(', ')} differs, but CloudFormation sees no change to any resource`];
}

/** CloudFormation keeps the old template if the new one changes no resource and no output. */
function ignoredEdits({ deployed, document }: Submission): string[] {
  const edited = ['Metadata', 'Description'].filter(
    (key) =>
      deployed && asStored(JSON.stringify([deployed.document[key]])) !== asStored(JSON.stringify([document[key]])),
  );
  return edited.map((key) => `the template's ${key} differs, but CloudFormation takes that only with another change`);
}

function nestingNotes({ set, nestedProblems = [] }: Proposal, changes: readonly Change[]): string[] {
  const notes = nestedProblems.map(
    ({ message }) => `the change set is for the root alone, because with its nested stacks it failed (${message})`,
  );
  const nested = changes.filter((change) => change.stack);
  if (nested.length > 0 && set?.children.size === 0) {
    notes.push('the changes inside nested stacks come from comparing templates, not from CloudFormation');
  }
  if (nested.some((change) => change.action === 'may-replace')) {
    notes.push('in a nested stack, a resource may be replaced if a value that is not known yet turns out to differ');
  }
  return notes;
}
