import type { OutputChange } from '../../providers/contract/changes.js';
import type { Plan, StackDetails } from '../../providers/contract/driver.js';
import { messageOf } from '../../support/errors.js';
import { readableText } from '../../values/marks.js';
import type { Target } from '../operations/target.js';
import type { Versions } from './versions.js';

/** The export that a change removes or gives another value, if there is one. */
export function endangeredExport({ action, export: name, previousExport }: OutputChange): string | undefined {
  return action === 'add' ? undefined : (previousExport ?? name);
}

/** Adds to each change the stacks that import its old export. A note says where that could not be found out. */
export async function withImporters(
  { location }: Target,
  changes: readonly OutputChange[],
  versions: Versions,
  current: StackDetails | undefined,
): Promise<{ outputs: OutputChange[]; notes: string[] }> {
  const driver = await location.driver();
  const declared = [...versions.stacks.before.outputs.values()].flatMap((output) => output.export ?? []);
  const existing = new Set([...Object.values(current?.exportNames ?? {}), ...declared.map(readableText)]);
  const outputs: OutputChange[] = [];
  const notes: string[] = [];
  for (const change of changes) {
    const name = endangeredExport(change);
    const unknown = (why: string): string[] => {
      notes.push(`the export '${name}' may be in use, which would fail the deployment: ${why}`);
      return [];
    };
    const importedBy =
      name === undefined || !existing.has(name) || !driver.importers
        ? []
        : name.includes('${')
          ? unknown('its name is not known')
          : await driver.importers(name).catch((error: unknown) => unknown(messageOf(error)));
    outputs.push(importedBy.length > 0 ? { ...change, importedBy } : change);
  }
  return { outputs, notes };
}

export type Releases = (importer: string, exportName: string) => boolean;

/** Why a plan is certain to fail, if it is: the driver's reason, or an export that is changed while it is in use. */
export function failureOf(
  { failure, exportInUse }: Pick<Plan, 'failure' | 'exportInUse'>,
  outputs: readonly OutputChange[],
  releases: Releases,
): string | undefined {
  const inUse = outputs.flatMap((change) => {
    const name = endangeredExport(change) ?? '';
    return change.importedBy
      ? [{ change, name, users: change.importedBy.filter((each) => !releases(each, name)) }]
      : [];
  });
  const isReleased = inUse.some(({ name, users }) => name === exportInUse && users.length === 0);
  if (failure !== undefined && !isReleased) return failure;
  const removesExport = ({ action, previousExport }: OutputChange): boolean =>
    action === 'remove' || previousExport !== undefined;
  const blocked = inUse.find(({ change, users }) => users.length > 0 && (removesExport(change) || !change.unknown));
  if (!blocked) return undefined;
  const verb = removesExport(blocked.change) ? 'deleted' : 'changed';
  return `the export '${blocked.name}' cannot be ${verb}, as it is in use by ${blocked.users.map((each) => `'${each}'`).join(', ')}`;
}
