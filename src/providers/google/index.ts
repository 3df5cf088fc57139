import type { Provider } from '../contract/provider.js';
import { dialect } from './dialect/index.js';
import { emit } from './emit/index.js';
import { nesting } from './emit/nesting.js';
import { readParameter } from './model/parameters.js';

export function createProvider(): Provider {
  return {
    name: 'google',
    dialect,
    nesting,
    emit,
    starter: "t.dynamic('v1_bucket', name, { sparkleUnique: true, versioning: { enabled: true } })",
    parameter: readParameter,
    language: async () => (await import('./model/language.js')).language,
    driver: async (options) => (await import('./driver/index.js')).createDriver(options),
    rehearsal: async () => (await import('./rehearsal/index.js')).rehearsal,
    checks: async () => (await import('./checks/index.js')).createChecks(),
  };
}
