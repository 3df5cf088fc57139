// The name of a resource that is given none.
import { type ArmNode, call, member, nodesIn, text } from '../model/expression/index.js';
import { sameText, type TargetScope } from '../model/keys.js';
import { fixedName, isGuid, isNamedByGuid } from '../model/names.js';
import { readsState } from '../model/signatures.js';

export interface Unnamed {
  readonly type: string;
  readonly logicalName: string;
  readonly isLoop: boolean;
  readonly target: TargetScope;
  /** The ID of its parent or of its `scope`. */
  owner(): ArmNode | undefined;
  property(key: string): ArmNode | undefined;
}

/** Azure cannot change these in a role assignment, so new values must give a new name. */
const IDENTIFYING = ['principalId', 'roleDefinitionId', 'scope'];

/** The logical name, unless the type allows only one name or needs a GUID. These rules never change. */
export function defaultName({ type, logicalName, isLoop, target, owner, property }: Unnamed): ArmNode {
  const fixed = fixedName(type);
  if (fixed !== undefined) return text(sameText(fixed, logicalName) ? logicalName : fixed);
  if (!isNamedByGuid(type) || (isGuid(logicalName) && !isLoop)) {
    return isLoop ? call('concat', text(logicalName), call('copyIndex')) : text(logicalName);
  }
  return call(
    'guid',
    owner() ?? member(call(target), target === 'tenant' ? 'tenantId' : 'id'),
    text(logicalName),
    ...IDENTIFYING.flatMap((key) => property(key) ?? []).flatMap(knownBeforeDeployment),
    ...(isLoop ? [call('string', call('copyIndex'))] : []),
  );
}

/** A name cannot read a resource's state, so such a value is replaced with the resources that it reads. */
function knownBeforeDeployment(value: ArmNode): ArmNode[] {
  const reads = [...nodesIn(value)].flatMap((node) => (node.kind === 'call' && readsState(node.name) ? [node] : []));
  if (reads.length === 0) return [value];
  const resources = reads.flatMap(({ args: [resource] }) => (resource ? knownBeforeDeployment(resource) : []));
  return [...resources, ...keysRead(value).map(text)];
}

/** The keys in `reference(…).outputs.a.value`, which tell one output of a deployment from another. */
function keysRead(value: ArmNode): string[] {
  const keys = [...nodesIn(value)].flatMap((node) => (node.kind === 'member' ? [node.name] : []));
  return keys.includes('outputs') ? [keys.reverse().join('.')] : [];
}
