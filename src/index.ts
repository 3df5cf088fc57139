export { type CompileOptions, type CompileResult, compile } from './compiler/compile.js';
export type { CompileQuestion } from './compiler/state/inputs.js';
export * from './stacks/api.js';
export { type Place, type Problem, SparkleError } from './support/errors.js';
export * from './tools/api.js';
export * from './tools/convert/api.js';
export { type InitOptions, type InitResult, init } from './tools/init/init.js';
export * from './typing/index.js';
