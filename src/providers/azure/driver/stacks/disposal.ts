// What Azure does with a resource that leaves a stack, and the cases in which it refuses to delete one.
import type { ActionOnUnmanage } from '@azure/arm-resourcesdeploymentstacks';
import { sameText } from '../../model/keys.js';
import { parseId } from '../../model/resource-ids.js';
import { DETACH_HINT, OUT_OF_SYNC_HINT } from '../client/errors.js';
import type { Session } from '../client/session.js';

export function actionOnUnmanage({ settings }: Session): Required<ActionOnUnmanage> {
  const groups = settings.actionOnUnmanage === 'deleteAll' ? 'delete' : 'detach';
  return {
    resources: settings.actionOnUnmanage === 'detachAll' ? 'detach' : 'delete',
    resourceGroups: groups,
    managementGroups: groups,
  };
}

function isVaultSecret(resourceId: string): boolean {
  return sameText(parseId(resourceId).type, 'Microsoft.KeyVault/vaults/secrets');
}

/** What becomes of a resource by itself. One that is retained is still lost if its parent is deleted. */
export function disposalOf(session: Session, resourceId: string): 'delete' | 'retain' {
  const isGroup = /^Microsoft\.(Resources\/resourceGroups|Management\/managementGroups)$/i.test(
    parseId(resourceId).type,
  );
  const action = actionOnUnmanage(session)[isGroup ? 'resourceGroups' : 'resources'];
  return action === 'delete' && !isVaultSecret(resourceId) ? 'delete' : 'retain';
}

/** What becomes of each resource when the whole stack is deleted. */
export function disposalOnDestroy(session: Session, resourceId: string, all: Iterable<string>): 'delete' | 'retain' {
  const selfAndParents = [...all].filter((id) => `${resourceId}/`.toLowerCase().startsWith(`${id}/`.toLowerCase()));
  return selfAndParents.some((id) => disposalOf(session, id) === 'delete') ? 'delete' : 'retain';
}

/** A warning for a resource that the location's settings would delete, but that a stack cannot. */
export function undeletableNote(session: Session, resourceId: string): string | undefined {
  if (!isVaultSecret(resourceId) || actionOnUnmanage(session).resources === 'detach') return undefined;
  const { name } = parseId(resourceId);
  return `a stack cannot delete the Key Vault secret ${name}, so Azure will do the rest and then report a failure; ${DETACH_HINT}`;
}

/** The warning for a stack that Azure reports as out of sync, unless the location bypasses that check. */
export function outOfSyncNotes({ settings }: Session): string[] {
  if (settings.bypassStackOutOfSyncError === 'true') return [];
  return [
    `Azure reports that the stack's list of resources is out of sync, and may refuse to change it: ${OUT_OF_SYNC_HINT}`,
  ];
}
