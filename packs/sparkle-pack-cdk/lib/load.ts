import { createRequire } from 'node:module';
import { join } from 'node:path';

export type Core = typeof import('aws-cdk-lib/core');

/** Loads the CDK on first use, so that templates without constructs do not pay for it. */
export function loadCore(): Core {
  // A pack that is linked or named by its path cannot see the project's packages from its own folder.
  for (const from of [import.meta.url, join(process.cwd(), 'package.json')]) {
    const require = createRequire(from);
    try {
      require.resolve('aws-cdk-lib/core');
    } catch {
      continue;
    }
    return require('aws-cdk-lib/core');
  }
  throw new Error('the cdk dynamic needs the AWS CDK, which is not installed\nrun npm install aws-cdk-lib constructs');
}
