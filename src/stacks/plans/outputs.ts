import type { Change, ChangeAction, OutputChange } from '../../providers/contract/changes.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { type Json, own } from '../../support/values.js';
import { editsOf } from '../../values/edits.js';
import {
  dependenciesOf,
  isKnown,
  isSecret,
  LOOKED_UP,
  masked,
  PENDING,
  readableText,
  stateDependenciesOf,
} from '../../values/marks.js';
import { evaluatedPath, type PlacedOutput, type ResolvedResources } from './resolved-stack.js';
import { resourceOf, type Versions } from './versions.js';

export interface OutputContext {
  readonly versions: Versions;
  readonly changes: readonly Change[];
  /** Absent for a new stack. */
  readonly current: StackDetails | undefined;
  /** Two secrets read alike, so an output that is made from one may change whenever one is given. */
  readonly hasNewSecret?: boolean;
}

/** The outputs that differ between two versions of a stack, or that may. */
export function outputChanges({ versions, changes, current, hasNewSecret }: OutputContext): OutputChange[] {
  const [before, after] = [versions.stacks.before.outputs, versions.stacks.after.outputs];
  const live = liveOutputs(current, versions.before);
  const actions = new Map<string, ChangeAction>();
  // A nested stack whose name only the cloud computes is shown under the name that its change has.
  const reportedPaths = new Map<string, string>();
  for (const change of changes) {
    const { stack, id } = resourceOf(versions.after, change) ?? change;
    const [evaluated, reported] = [pathOf(stack, id), pathOf(change.stack, change.id)];
    actions.set(evaluated, change.action).set(reported, change.action);
    reportedPaths.set(evaluated, reported);
  }
  const isSame = (one: Json | undefined, other: Json): boolean =>
    editsOf(one, other, { ...versions.language, isLive: true }).length === 0;

  const mayFollow = (value: Json): boolean =>
    (hasNewSecret === true && isSecret(value)) ||
    stateDependenciesOf(value).some((path) => path === PENDING || path === LOOKED_UP || actions.has(path)) ||
    dependenciesOf(value).some((path) => (actions.get(path) ?? 'modify') !== 'modify');

  function changeOf(path: string): OutputChange[] {
    const [present, next] = [live.get(path), after.get(path)];
    // A cloud does not report every output, such as a secure one. After a failure, though, only what it reports exists.
    const isThere = present !== undefined || (current?.state === 'ready' && !before.get(path)?.isUncertain);
    const old = isThere ? before.get(path) : undefined;
    const { stack: declaredIn, name } = (present ?? next ?? before.get(path)) as PlacedOutput;
    const stack = present?.stack ?? reportedPaths.get(declaredIn) ?? declaredIn;
    const was = present ? versions.masker.output(stack, name, present.value) : old && masked(old.value);
    const oldExport = own(current?.exportNames ?? {}, path) ?? old?.export;
    const exported = next?.export ?? oldExport;
    const common = { stack, name, ...(was !== undefined && { before: was }) };
    if (!next) return was === undefined ? [] : [{ ...common, action: 'remove', ...exportOf(exported) }];

    const isOpen = !isKnown(next.value) && !(isSecret(next.value) && dependenciesOf(next.value).length === 0);
    const value = { after: masked(next.value), ...((isOpen || next.isUncertain) && { unknown: true }) };
    const isAsWritten = isSame(before.get(path)?.value, next.value) && !mayFollow(next.value);
    if (was === undefined) {
      const staysOut = isAsWritten && next.isUncertain && current?.state === 'ready';
      return staysOut ? [] : [{ ...common, action: 'add', ...value, ...exportOf(exported) }];
    }
    const isComparable = present && isKnown(next.value) && (!isAsWritten || current?.state !== 'ready');
    const keepsValue = isComparable ? isSame(present.value, next.value) : isAsWritten;
    const keepsExport = next.export === oldExport || (old !== undefined && next.export === old.export);
    if (keepsValue && keepsExport) return [];
    return [
      {
        ...common,
        action: 'modify',
        ...(keepsValue ? { after: was } : value),
        ...exportOf(keepsExport ? oldExport : exported),
        ...(!keepsExport && oldExport !== undefined && { previousExport: readableText(oldExport) }),
      },
    ];
  }

  return [...new Set([...after.keys(), ...before.keys(), ...live.keys()])].flatMap(changeOf);
}

function exportOf(name: string | undefined): Pick<OutputChange, 'export'> {
  return name === undefined ? {} : { export: readableText(name) };
}

/** A nested stack whose name only the cloud can compute is put under its evaluated path, if that can be told. */
function liveOutputs(current: StackDetails | undefined, deployed: ResolvedResources): Map<string, PlacedOutput> {
  const stacks = current ? Object.entries({ '': current.outputs, ...current.nestedOutputs }) : [];
  return new Map(
    stacks.flatMap(([stack, values]) => {
      const path = evaluatedPath(deployed, stack);
      if (path === undefined) return [];
      return Object.entries(values).map(([name, value]) => [pathOf(path, name), { stack, name, value }] as const);
    }),
  );
}
