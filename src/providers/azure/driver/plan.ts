import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { type Problem, SparkleError } from '../../../support/errors.js';
import type { DeployRequest, Plan } from '../../contract/driver.js';
import { nestedIn } from '../../shared/stack-paths.js';
import { sameText } from '../model/keys.js';
import { outlineOf } from '../model/outline.js';
import { parametersOf } from '../model/parameters.js';
import { causesOf, describeCauses } from './errors.js';
import { isFinal } from './history.js';
import { type Preview, preview } from './preview.js';
import { parametersIn, revisionOf, statusOf } from './read.js';
import { AzureError, type Session } from './session.js';
import { type Submission, submissionFor } from './submission.js';
import { writtenChanges } from './written-changes.js';

/** A plan's handle. Azure keeps nothing of a plan, so this only says what it was made for. */
export type Handle = { readonly stack: string; readonly place: string; readonly revision: string | null };

export function handleFor({ settings }: Session, name: string, stack: DeploymentStack | undefined): Handle {
  const place = [settings.subscription, settings.resourceGroup ?? ''].join('/').toLowerCase();
  return { stack: name, place, revision: stack ? revisionOf(stack) || digestOf(stack) : null };
}

function digestOf({ tags, properties }: DeploymentStack): string {
  return createHash('sha256')
    .update(JSON.stringify([tags, properties]))
    .digest('hex');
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
  if (stack && request.mode === 'create') {
    throw new SparkleError({
      message: `the stack '${name}' already exists in ${session.place}`,
      hint: 'change it with sfn update',
    });
  }
  refuseBusy(stack);
  const submission = await submissionFor(session, request, stack);
  const after = outlineOf(submission.template);
  const before = submission.deployed && outlineOf(submission.deployed);

  const asWritten = (note: string): Preview => {
    const [old, next] = [nestedIn(before), nestedIn(after)];
    const paths = [...new Set([...next.keys(), ...old.keys()])];
    return { changes: paths.flatMap((path) => writtenChanges(path, old.get(path), next.get(path))), notes: [note] };
  };
  const previewed =
    !stack && (await session.lacksGroup())
      ? asWritten(
          `${session.place} will be made in ${session.settings.region}; until then Azure cannot check this plan`,
        )
      : ((await preview(session, name, stack, submission, { before, after })) ??
        asWritten('this endpoint has no what-if: changes are read from the templates, and new values may change more'));
  const { notes } = previewed;
  const isRepeat =
    stack !== undefined &&
    submission.secrets.length === 0 &&
    isDeepStrictEqual(before, after) &&
    isSettled(stack, submission);
  // What-if does not list a resource that it cannot name, but the same template and values drop none.
  const changes = previewed.changes.filter(({ action }) => !isRepeat || action !== 'remove');
  const needsSecrets = submission.secrets.some((secret) => submission.parameters[secret]?.reference === undefined);
  if (stack && submission.secrets.length > 0) notes.push('Azure does not give secrets back, so they count as changed');
  if (request.notificationTopics?.length) notes.push('Azure has no notification topics, so they are ignored');
  return {
    changes,
    empty: isRepeat && changes.length === 0,
    notes: notes.map((note) => session.secrets.redact(note)),
    needsSecrets,
    needsTemplate: true,
    handle: handleFor(session, name, stack),
  };
}

/** Whether the stack's last run succeeded with these very values and settings. */
function isSettled(stack: DeploymentStack, { body, template, deployed }: Submission): boolean {
  const essence = (each: DeploymentStack): unknown[] => {
    const { actionOnUnmanage: action, denySettings } = each.properties ?? {};
    const words = [action?.resources, action?.resourceGroups ?? 'detach', denySettings?.mode];
    return [{ ...each.tags }, ...words.map((word) => word?.toLowerCase())];
  };
  return (
    sameText(statusOf(stack), 'succeeded') &&
    isDeepStrictEqual(essence(stack), essence(body)) &&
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
