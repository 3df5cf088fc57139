import type { Change } from '../../providers/contract/changes.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { Session } from '../operations/session.js';
import { lookUp, stackNameOf, type Target } from '../operations/target.js';
import type { StackPlan } from '../results.js';
import { failureOf, withImporters } from './importers.js';
import { outputChanges } from './outputs.js';
import type { PlacedResource } from './resolved-stack.js';
import { describeChanges } from './summary.js';
import { NO_VERSION, resolveVersions } from './versions.js';

const UNREADABLE =
  'its template cannot be read, so the contents of its nested stacks and what is retained are not known';

export const NO_CHANGES = {
  changes: [],
  dataAtRisk: [],
  dataLeftBehind: [],
  retained: [],
  snapshots: [],
  access: [],
  parameters: [],
  outputs: [],
} as const;

/** The plan to destroy a stack. Without `current`, nothing is known of its resources. */
export async function removalPlan(
  session: Session,
  target: Target,
  current: StackDetails | undefined,
): Promise<StackPlan> {
  const common = { ...stackNameOf(target), action: 'destroy', empty: false } as const;
  if (!current) {
    const notes = ['its template cannot be read, so the resources that hold data are not marked'];
    // Unless the cloud says that it was never deployed, anything may be in it, so the stack itself is at risk.
    const dataAtRisk = (await lookUp(target).then(Boolean, () => true)) ? [target.name] : [];
    return { ...common, ...(await target.location.identity()), ...NO_CHANGES, dataAtRisk, notes };
  }
  const { provider, parameters, resources, nestedOutputs, destroyNotes = [] } = current;
  const outline = await session.deployedOutline(target, current).catch(() => undefined);
  // A stack whose creation was rolled back has a template, and nothing that it declares.
  const deployed = { outline: resources.length > 0 ? outline : undefined, parameters };
  const versions = await resolveVersions(session, target, provider, [deployed, NO_VERSION]);
  const listsNested = resources.some(({ stack }) => stack !== undefined);
  const listed = new Map(resources.map(({ stack = '', id, type }) => [pathOf(stack, id), type]));
  // A local stack that an earlier release stored has SAM's resources as they are written, without what they generate.
  const isUnexpanded = ({ stack, id, generatedBy, source }: PlacedResource): boolean =>
    generatedBy !== undefined &&
    !listed.has(pathOf(stack, id)) &&
    listed.get(pathOf(stack, generatedBy)) === source.type;
  const unlisted = [...versions.before.values()]
    .filter((each) => (!listsNested && Object.hasOwn(nestedOutputs, each.stack)) || isUnexpanded(each))
    .map(({ stack, id, type }) => ({ stack, id, type, disposal: undefined }));
  const changes = [...resources, ...unlisted].map(
    ({ stack = '', id, type, disposal }): Change => ({ stack, id, type, action: 'remove', properties: [], disposal }),
  );
  const described = await describeChanges(session, provider, changes, versions);
  const { outputs, notes } = await withImporters(
    target,
    outputChanges({ versions, changes, current }),
    versions,
    current,
  );
  notes.unshift(...(outline ? [] : [UNREADABLE]), ...destroyNotes);
  // A child's export may be imported by another child, or be retained with it.
  const ownOutputs = outputs.filter(({ stack }) => stack === '');
  const failure = failureOf({}, ownOutputs, () => false);
  if (failure !== undefined) notes.push(`this will fail: ${failure}`);
  return { ...common, ...described, parameters: [], outputs, notes, ...(failure !== undefined && { failure }) };
}
