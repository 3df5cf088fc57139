import { onTestFinished, vi } from 'vitest';

/** The command has no flag for the pause between polls, so this hands it to a provider's `driver/index.ts`. */
export function pollQuickly(driverModule) {
  const { createDriver } = driverModule;
  const spy = vi.spyOn(driverModule, 'createDriver');
  spy.mockImplementation((options) => createDriver({ ...options, pollMilliseconds: 1 }));
  onTestFinished(() => spy.mockRestore());
}
