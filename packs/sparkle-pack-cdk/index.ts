export type { CdkConfig, CdkResult, Tokens } from './lib/types.js';
export { cdk } from './sparkleformation/dynamics/cdk.js';
