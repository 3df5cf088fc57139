// `sparkleformation/testing`. A failed assertion throws, so it works with any test runner.
export { compileDynamic, compileTemplate, type DynamicTestOptions } from './testing/compile.js';
export type { TestOptions } from './testing/configuration.js';
export type { Pattern } from './testing/match.js';
export type { TestResource, TestStack } from './testing/stack.js';
