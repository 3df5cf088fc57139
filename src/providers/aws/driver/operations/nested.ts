import type { Operation, Outcome, StackEvent } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';

/**
 * Watches an operation that was started on the stack `name` itself, and reports it as seen from the root. The stack's
 * own events are shown as those of its resource in the parent.
 */
export async function watchAsChild(
  operation: Operation,
  path: string,
  name: string,
  onEvent: (event: StackEvent) => void,
  signal: AbortSignal | undefined,
): Promise<Outcome> {
  const placed = <T extends { readonly stack: string; readonly id: string }>(entry: T): T => {
    if (path === '') return entry;
    if (entry.stack !== '' || entry.id !== name) {
      return { ...entry, stack: entry.stack ? pathOf(path, entry.stack) : path };
    }
    const parts = path.split('/');
    return { ...entry, id: parts.pop() ?? '', stack: parts.join('/') };
  };
  const outcome = await operation.watch((event) => onEvent(placed(event)), signal);
  return outcome.cause ? { ...outcome, cause: placed(outcome.cause) } : outcome;
}
