import { fileURLToPath } from 'node:url';

/** A value for NODE_OPTIONS that replaces AWS's validator in its own process. Use it with a cache of the test's own. */
export const STAND_IN_VALIDATOR = `--require "${fileURLToPath(new URL('stand-in-validator.cjs', import.meta.url))}"`;
