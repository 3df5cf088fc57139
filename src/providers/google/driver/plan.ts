import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../../contract/changes.js';
import type { DeployRequest, Plan } from '../../contract/driver.js';
import { alreadyExists } from '../../shared/stack-errors.js';
import { checkStackName } from '../model/names.js';
import { adoptionNotes } from './adoption.js';
import { type ApiDeployment, type ApiResource, hasFailed, labelsOf } from './api.js';
import { changesOf, type Versions } from './changes.js';
import {
  type Found,
  findDeployment,
  hasPreview,
  refuseIfBusy,
  refuseMissing,
  resourcesKnownFrom,
  summaryOf,
} from './lookup.js';
import { deployedManifest, type Manifest, readManifest } from './manifest.js';
import { cancelPreview, errorOf, preview, removePreviewOnly } from './previews.js';
import { type Session, unlessMissing } from './session.js';
import { type Submission, submissionOf } from './submission.js';

/** A plan's handle. The preview itself, secrets and all, waits in the service. */
export type PlanHandle = {
  readonly stack: string;
  readonly project: string;
  /** Any write to the deployment changes it. */
  readonly fingerprint: string;
  /** The preview made the deployment. */
  readonly first: boolean;
  readonly createPolicy: string | null;
  readonly deletePolicy: string | null;
};

export async function planStack(session: Session, request: DeployRequest): Promise<Plan> {
  const { name, mode, tags } = request;
  checkStackName(name);
  const found = await findDeployment(session, name);
  const stack = found?.isPreviewOnly ? undefined : found;
  if (mode === 'update' && !stack) await refuseMissing(session, name);
  if (mode === 'create' && stack) throw alreadyExists(name);
  if (found) refuseIfBusy(found.deployment);

  const deployed = stack && (await deployedManifest(session, stack.deployment));
  const submission = submissionOf(session, request, deployed);
  // A project has a daily quota of writes, so no preview is made when nothing has changed.
  if (stack && deployed && isDeployed(submission, tags, stack, deployed)) {
    return { changes: [], empty: true, notes: [], needsSecrets: false, handle: null };
  }

  const displaced = found && hasPreview(found.deployment) ? ['an earlier preview of this stack was cancelled'] : [];
  if (found?.isPreviewOnly) await removePreviewOnly(session, found.deployment);
  const existing = stack && (await cancelPreview(session, stack.deployment));
  const { operation, deployment } = await preview(session, name, submission, tags, existing);
  try {
    if (hasFailed(operation)) throw errorOf(session, operation);
    const resources = await resourcesKnownFrom(
      session,
      name,
      stack?.last && hasFailed(stack.last) ? [] : (deployed?.placed ?? []),
    );
    const changes = changesOf(resources, await versionsFor(session, deployment, resources, deployed));
    const notes = [
      ...displaced,
      ...(await adoptionNotes(session, resources)),
      ...notesFor(session, request, submission, changes),
      ...(operation.warnings ?? []).flatMap(({ message }) => (message ? [session.secrets.redact(message)] : [])),
    ];
    const { createPolicy = null, deletePolicy = null } = session.settings;
    const { fingerprint } = deployment;
    const project = await session.project();
    const handle: PlanHandle = { stack: name, project, fingerprint, first: !stack, createPolicy, deletePolicy };
    return { changes, empty: false, notes, needsSecrets: false, handle };
  } catch (error) {
    // The first failure is the one to report, and the next plan clears whatever this leaves.
    await (stack ? cancelPreview : removePreviewOnly)(session, deployment).catch(() => undefined);
    throw error;
  }
}

/** After a failed update, some resources are of that update's manifest and not of the last complete one. */
async function versionsFor(
  session: Session,
  { name, manifest, update }: ApiDeployment,
  resources: readonly ApiResource[],
  current: Manifest | undefined,
): Promise<Versions> {
  const read = (url: string): Promise<Manifest | undefined> => readManifest(session, name, url).catch(unlessMissing);
  const idOf = (url: string | undefined): string => url?.split('/').at(-1) ?? '';
  const changing = resources.filter((each) => each.update || each.properties?.includes('$(ref.'));
  const deployed = new Map<string, Manifest>();
  for (const id of new Set(changing.map((each) => idOf(each.manifest)))) {
    const found = id === '' || id === idOf(manifest) ? undefined : await read(id);
    if (found) deployed.set(id, found);
  }
  return { deployed, current, previewed: update?.manifest ? await read(update.manifest) : undefined };
}

function isDeployed(submission: Submission, tags: DeployRequest['tags'], stack: Found, deployed: Manifest): boolean {
  const isTimeIndependent = Object.values(submission.imports).every((text) => !text.includes('current_time'));
  const wanted = [submission.config, submission.imports, { ...tags }];
  const same = isDeepStrictEqual(wanted, [deployed.configText, deployed.imports, labelsOf(stack.deployment)]);
  return same && isTimeIndependent && summaryOf(stack).state === 'ready';
}

function notesFor(
  session: Session,
  request: DeployRequest,
  { values, secrets }: Submission,
  changes: Change[],
): string[] {
  const notes: string[] = [];
  if (secrets.length > 0) {
    notes.push(`Google keeps no parameter secret: whoever can read this deployment can read ${secrets.join(', ')}`);
  }
  for (const [name, value] of Object.entries(values)) {
    if (JSON.stringify(value).includes('$(ref.'))
      notes.push(`${name} holds $(ref., which Google takes for a reference`);
  }
  if (session.settings.deletePolicy === 'ABANDON' && changes.some(({ action }) => action === 'remove')) {
    notes.push('what is removed leaves the stack but is not deleted, as deletePolicy is ABANDON');
  }
  if (request.notificationTopics?.length) notes.push('Google sends no notifications, so the topics are not used');
  return notes;
}
