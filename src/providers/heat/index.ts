import type { Provider } from '../contract/provider.js';
import { dialect } from './dialect/index.js';
import { emit } from './emit/index.js';
import { nesting } from './emit/nesting.js';
import { readParameter } from './model/parameters.js';

export function createProvider(): Provider {
  return {
    name: 'heat',
    dialect,
    nesting,
    emit,
    starter: "t.dynamic('swift_container', name)",
    parameter: readParameter,
    outliner: async () => (await import('./model/outline.js')).outline,
    semantics: async () => (await import('./model/semantics.js')).semantics,
    literals: async () => (await import('./model/literals.js')).literals,
    driver: async (options) => (await import('./driver/index.js')).createDriver(options),
    checks: async () => (await import('./checks/index.js')).checks,
  };
}
