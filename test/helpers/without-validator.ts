import { vi } from 'vitest';
import * as validator from '../../src/providers/aws/checks/validator/index.js';

/** For `beforeAll`: AWS's validator finds nothing. Unlike a mocked module, this lets the file share its process. */
export function withoutValidator() {
  const spies = [
    vi.spyOn(validator, 'askValidator').mockResolvedValue([]),
    vi.spyOn(validator, 'startValidator').mockReturnValue(),
  ];
  return () => {
    for (const spy of spies) spy.mockRestore();
  };
}
