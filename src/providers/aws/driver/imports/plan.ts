// Plans a deployment that adopts resources: an import for each stack that gains some, and then the update.

import { SparkleError } from '../../../../support/errors.js';
import type { Adoption } from '../../../contract/adoption.js';
import type { Change } from '../../../contract/changes.js';
import { cannotAdopt } from '../../../neutral/adoption.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import { type Routes, routesFor } from '../../model/imports/routes.js';
import { importTemplate } from '../../model/imports/template.js';
import type { Session } from '../client/session.js';
import { removeQuietly } from '../plans/change-set.js';
import { methodFor, PREVIEWS, type Preview, updateOf } from '../plans/methods.js';
import type { Submission } from '../plans/submission.js';
import { parseTemplate } from '../stacks/read.js';
import { type ImportStep, makeImportStep, notFound } from './change-set.js';
import { importParameters, importTarget } from './target.js';

export interface PreviewWithImports extends Preview {
  /** If there are any, the update has no change set yet: it is made once they have run. */
  readonly imports: ImportStep[];
}

const pathOfEntry = ({ stack, id }: Adoption | Change): string => pathOf(stack, id);

export async function previewWithImports(session: Session, submission: Submission): Promise<PreviewWithImports> {
  const { request, document, deployed, live } = submission;
  const preview = PREVIEWS[methodFor(session)];
  const isHeld = ({ stack, id }: Adoption): boolean | undefined =>
    deployed?.tree.find(({ path }) => path === stack)?.resources.some((each) => each.id === id);
  const pending = (request.adoptions ?? []).filter((adoption) => !isHeld(adoption));
  const [first] = pending;
  if (!first) return { ...(await preview(session, submission)), imports: [] };
  if (session.isMoto) throw cannotAdopt(first, 'the moto emulator cannot import', 'rehearse it with --location local');

  // The update is previewed as if it created the resources. Early validation would object that they exist.
  const importsExisting = pending.some(({ stack }) => stack !== '' && !live.has(stack));
  const changeSetOptions = { DisableValidation: true, ...(importsExisting && { ImportExistingResources: true }) };
  const update = await preview(session, { ...submission, changeSetOptions });
  if (update.changeSetId) await removeQuietly(session, update.changeSetId);
  // One that the update would not create has a false condition.
  const changed = new Set(update.changes.map(pathOfEntry));
  const wanted = pending.filter((adoption) => changed.has(pathOfEntry(adoption)));
  const { explicit, automatic } = routesFor(wanted, document, (path) => live.has(path));
  checkAutomatic(automatic, wanted, update);

  if (explicit.size === 0) {
    const options = automatic.length > 0 ? { ImportExistingResources: true } : {};
    const only = await preview(session, { ...submission, changeSetOptions: options });
    return { ...only, changes: asImports(only.changes, wanted, []), imports: [] };
  }
  const { imports, later } = await planImports(session, submission, explicit, update.changes);
  const notes = [...update.notes, ...importNotes(submission)];
  return { ...update, changeSetId: null, changes: asImports(update.changes, wanted, later), notes, imports };
}

/** Makes a change set for each stack, or none. `later` is what the update does to the imported resources. */
async function planImports(
  session: Session,
  submission: Submission,
  explicit: Routes['explicit'],
  changes: readonly Change[],
): Promise<{ imports: ImportStep[]; later: Change[] }> {
  const { request, deployed } = submission;
  const root = updateOf(session, submission);
  const imports: ImportStep[] = [];
  const later: Change[] = [];
  try {
    for (const [path, adoptions] of explicit) {
      const stack = root.at(path);
      const text = deployed?.texts.get(path);
      const before = text === undefined ? {} : await parseTemplate(session, text, path);
      const made = importTemplate(importTarget(stack, before, request, changes), adoptions, session.catalog);
      const parameters = importParameters(stack, made.template, request);
      imports.push(await makeImportStep(session, submission, { path, adoptions, template: made.template, parameters }));
      later.push(...made.later);
    }
    return { imports, later };
  } catch (error) {
    for (const { changeSetId } of imports) await removeQuietly(session, changeSetId);
    throw error;
  }
}

/** An automatic import creates what it does not find, and takes whatever else it finds. Neither was asked for. */
function checkAutomatic(automatic: readonly Adoption[], all: readonly Adoption[], { changes, covered }: Preview): void {
  const found = changes.filter(({ action }) => action === 'import').map(pathOfEntry);
  for (const adoption of automatic.filter((each) => !found.includes(pathOfEntry(each)))) {
    if (covered?.includes(adoption.stack)) throw notFound(adoption, 'it does not exist, or another stack holds it');
    throw cannotAdopt(
      adoption,
      `the nested stack ${adoption.stack} does not exist yet, and no change set covers it`,
      `deploy once without ${adoption.id}, so that ${adoption.stack} exists`,
    );
  }
  const unasked = found.filter((path) => !all.some((adoption) => isWithin(path, pathOfEntry(adoption))));
  if (unasked.length === 0) return;
  throw new SparkleError({
    message: `${unasked.join(', ')} would be imported too, since a resource of that name exists already`,
    hint: 'adopt it with t.adopt, or give it another name',
  });
}

/** The update's changes, with an import in place of each adopted resource's creation. */
function asImports(changes: readonly Change[], adoptions: readonly Adoption[], later: readonly Change[]): Change[] {
  return changes.flatMap((change): Change[] => {
    const path = pathOfEntry(change);
    const adoption = adoptions.find((each) => isWithin(path, pathOfEntry(each)));
    if (!adoption) return [change];
    const { stack, id, type } = change;
    const identifier = pathOfEntry(adoption) === path && { identifier: adoption.identifier };
    const imported: Change = { stack, id, type, action: 'import', properties: [], ...identifier };
    return [imported, ...later.filter((each) => pathOfEntry(each) === path)];
  });
}

function importNotes({ stack, input, request }: Submission): string[] {
  const hasTags = Object.keys(request.tags).length > 0;
  return [
    'this runs as an import and then an update; if it stops between them, run the same command again',
    "an import does not compare a resource with the template: check it afterwards with 'sfn drift'",
    ...(hasTags ? ["the stack's tags may be added to the imported resources"] : []),
    ...(!stack && input.RoleARN ? ['an import cannot set the service role, so it uses your own permissions'] : []),
  ];
}
