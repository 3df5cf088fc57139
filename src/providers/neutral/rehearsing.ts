import type { RehearsedStack } from '../contract/rehearsal.js';
import type { Bundle } from '../contract/templates.js';

/** A resource that the cloud would fail to make. */
export class RehearsalFailure extends Error {
  constructor(
    override readonly stack: string,
    readonly id: string,
    readonly type: string,
    reason: string,
    /** The stack as it would be without the failure, if the rehearsal could continue. The plan is made from it. */
    readonly intended?: RehearsedStack,
  ) {
    super(reason);
  }
}

/** The name of a bundle's first file, less its extension. */
export function stemOf({ files }: Bundle): string {
  return Object.keys(files)[0]?.replace(/\.\w+$/, '') ?? 'template';
}
