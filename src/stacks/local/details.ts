import type { Drift } from '../../providers/contract/drift.js';
import type { StackDetails, StackSummary } from '../../providers/contract/driver.js';
import { mapValues } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { resourcesOf } from './changes.js';
import { STATES, type StackRecord } from './record.js';
import { isConcealed, maskText, maskValue } from './secrets.js';

export function summaryOf({ name, status, provider, updated }: StackRecord): StackSummary {
  return { name, status, state: STATES[status], provider, updated };
}

/** No real resource was compared, so none is reported as matching its template. */
export function driftOf({ stack }: StackRecord): Drift {
  const reason = 'the local location provisions nothing, so there is no real resource to compare';
  const unchecked = [...resourcesOf(stack)]
    .filter(([, { child }]) => !child)
    .map(([path, { id, type }]) => ({ stack: path.slice(0, -id.length - 1), id, type, reason }));
  return { resources: [], unchecked, notes: [] };
}

export function detailsOf(record: StackRecord): StackDetails {
  const { stack, secrets } = record;
  const nested = [...resourcesOf(stack)].flatMap(([path, { child }]) =>
    child ? [[path, mapValues(child.outputs, maskValue)] as const] : [],
  );
  return {
    ...summaryOf(record),
    ...(record.reason && { reason: record.reason }),
    parameters: mapValues(stack.parameters, (value, name) =>
      secrets.includes(name) || isConcealed(value) ? MASK : value,
    ),
    outputs: mapValues(stack.outputs, maskValue),
    tags: record.tags,
    resources: stack.resources.map(({ id, type, physicalId, adopted }) => ({
      id,
      type,
      physicalId: maskText(physicalId),
      status: record.modified.includes(id) ? 'UPDATE_COMPLETE' : `${adopted ? 'IMPORT' : 'CREATE'}_COMPLETE`,
    })),
    nestedOutputs: Object.fromEntries(nested),
    keepsSecrets: true,
    ...(record.terminationProtection && { terminationProtection: true }),
    ...(record.rollbackAlarms?.length && { rollbackAlarms: record.rollbackAlarms }),
  };
}
