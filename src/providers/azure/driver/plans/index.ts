import { isDeepStrictEqual } from 'node:util';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { messageOf, type Problem, SparkleError } from '../../../../support/errors.js';
import { sha256 } from '../../../../support/sha256.js';
import type { DeployRequest, Plan } from '../../../contract/driver.js';
import { alreadyExists } from '../../../shared/stack-errors.js';
import { sameText } from '../../model/keys.js';
import { outline } from '../../model/outline.js';
import { parametersOf } from '../../model/parameters.js';
import { causesOf, describeCauses, OUT_OF_SYNC } from '../client/errors.js';
import { AzureError, type Session } from '../client/session.js';
import { outOfSyncNotes } from '../stacks/disposal.js';
import { isFinal } from '../stacks/history.js';
import { parametersIn, revisionOf, statusOf } from '../stacks/read.js';
import { compare, preview } from './preview.js';
import { type Submission, submissionFor } from './submission.js';
import { whatIf } from './what-if.js';

/** A plan's handle. Azure keeps nothing of a plan, so this only says what it was made for. */
export type Handle = { readonly stack: string; readonly place: string; readonly revision: string | null };

export function handleFor({ settings }: Session, name: string, stack: DeploymentStack | undefined): Handle {
  const place = [settings.subscription, settings.resourceGroup ?? ''].join('/').toLowerCase();
  return { stack: name, place, revision: stack ? revisionOf(stack) || digestOf(stack) : null };
}

function digestOf({ tags, properties }: DeploymentStack): string {
  return sha256(JSON.stringify([tags, properties]));
}

export function refuseBusy(stack: DeploymentStack | undefined): void {
  if (!stack || isFinal(statusOf(stack))) return;
  throw new SparkleError({
    message: `the stack '${stack.name}' is busy (${statusOf(stack)})`,
    hint: `follow it with sfn events ${stack.name}, then try again`,
  });
}

export async function planStack(session: Session, request: DeployRequest): Promise<Plan> {
  const { name } = request;
  const stack = await (request.mode === 'update' ? session.require(name) : session.find(name));
  if (stack && request.mode === 'create') throw alreadyExists(name);
  refuseBusy(stack);
  const submission = await submissionFor(session, request, stack);
  const lacksGroup = !stack && (await session.lacksGroup());
  const [result, comparison, outOfSync] = await Promise.all([
    lacksGroup ? undefined : whatIf(session, `plan the stack '${name}'`, name, submission),
    compare(session, stack, submission),
    stack && isOutOfSync(session, stack, submission),
  ]);
  const { changes, limits, notes: effects, hasReportedChanges } = preview(session, comparison, result);
  const { template, deployed } = submission;
  const isRepeat =
    stack !== undefined &&
    submission.secrets.length === 0 &&
    isDeepStrictEqual(deployed && outline({ document: deployed }), outline({ document: template })) &&
    hasSameInputs(stack, submission);
  // An empty plan is never applied, so the values that are only known during a deployment cannot change anything.
  if (isRepeat && !hasReportedChanges) {
    const handle = handleFor(session, name, stack);
    return { changes: [], empty: true, notes: limits, needsSecrets: false, needsTemplate: true, handle };
  }
  const notes = [...limits, ...effects];
  if (lacksGroup) {
    notes.unshift(
      `${session.place} will be made in ${session.settings.region}; until then Azure cannot check this plan`,
    );
  } else if (!result)
    notes.unshift('this endpoint has no what-if: changes are worked out from the templates and their values');
  if (outOfSync) notes.unshift(...outOfSyncNotes(session));
  if (stack && session.settings.bypassStackOutOfSyncError === 'true')
    notes.push("Azure's check that the stack is in sync is bypassed: make sure that each removal is meant");
  const needsSecrets = submission.secrets.some((secret) => submission.parameters[secret]?.reference === undefined);
  if (stack && submission.secrets.length > 0) notes.push('Azure does not give secrets back, so they count as changed');
  if (request.notificationTopics?.length) notes.push('Azure has no notification topics, so they are ignored');
  return {
    changes,
    empty: false,
    notes: notes.map((note) => session.secrets.redact(note)),
    needsSecrets,
    needsTemplate: true,
    handle: handleFor(session, name, stack),
  };
}

/** Whether the stack's last run succeeded with these very values and settings. */
function hasSameInputs(stack: DeploymentStack, { body, template, deployed }: Submission): boolean {
  const settingsOf = (each: DeploymentStack): unknown[] => {
    const { actionOnUnmanage: action, denySettings } = each.properties ?? {};
    const words = [action?.resources, action?.resourceGroups ?? 'detach', denySettings?.mode];
    return [{ ...each.tags }, ...words.map((word) => word?.toLowerCase())];
  };
  return (
    sameText(statusOf(stack), 'succeeded') &&
    isDeepStrictEqual(settingsOf(stack), settingsOf(body)) &&
    isDeepStrictEqual(parametersIn(stack, deployed), parametersIn(body, template))
  );
}

export async function validateStack(session: Session, request: DeployRequest): Promise<Problem[]> {
  const { name } = request;
  const { body, template, parameters } = await submissionFor(session, request, await session.find(name));
  const missing = Object.entries(parametersOf(template)).flatMap(([key, info]) =>
    info.default === undefined && !Object.hasOwn(parameters, key) ? [key] : [],
  );
  if (missing.length > 0) {
    const message = `Azure validates a template only with its values, and ${missing.join(', ')} has none`;
    throw new SparkleError({ message, hint: 'give each as --parameters Name:value' });
  }
  if (await session.lacksGroup()) {
    throw new SparkleError({
      message: `Azure cannot validate a template until ${session.place} exists`,
      hint: 'use sfn plan',
    });
  }
  return validationProblems(session, name, body);
}

/** Azure says so in a stack's last error, or when an update is validated. */
async function isOutOfSync(session: Session, stack: DeploymentStack, { body }: Submission): Promise<boolean> {
  if (session.settings.bypassStackOutOfSyncError === 'true') return false;
  // Any other objection is left to what-if and to the deployment itself.
  const problems = await validationProblems(session, stack.name ?? '', body).catch(messageOf);
  return OUT_OF_SYNC.test(JSON.stringify([stack.properties?.error, problems]));
}

async function validationProblems(session: Session, name: string, body: DeploymentStack): Promise<Problem[]> {
  const { stacks, settings } = session;
  try {
    const result = await session.call(`validate the stack '${name}'`, (options) =>
      settings.resourceGroup
        ? stacks.beginValidateStackAtResourceGroupAndWait(settings.resourceGroup, name, body, options)
        : stacks.beginValidateStackAtSubscriptionAndWait(name, body, options),
    );
    return causesOf(result.error).map((cause) => ({ message: session.secrets.redact(describeCauses([cause]) ?? '') }));
  } catch (error) {
    if (error instanceof AzureError && (error.status === 400 || error.status === 200))
      return [{ message: error.reason }];
    throw error;
  }
}
