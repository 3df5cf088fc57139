import { join } from 'node:path';
import { listFiles } from '../../files/listing.js';
import { packagePath } from '../../files/package-root.js';
import { readText } from '../../files/text.js';

export interface Sample {
  readonly provider: string;
  /** Those of our own packs that it uses, and the other packages that its code imports. */
  readonly packs: readonly string[];
  readonly packages: Readonly<Record<string, string>>;
}

/** The applications in the package's `samples/` folder. Each has one template, which has its name. */
export const SAMPLES: Readonly<Record<string, Sample>> = {
  api: {
    provider: 'aws',
    packs: ['sparkle-pack-aws'],
    packages: {
      '@aws-sdk/client-dynamodb': '^3.0.0',
      '@aws-sdk/client-sqs': '^3.0.0',
      '@types/aws-lambda': '^8.10.0',
    },
  },
};

export function sampleFiles(name: string): Record<string, string> {
  const folder = packagePath('samples', name);
  return Object.fromEntries(listFiles(folder).map((path) => [path, readText(join(folder, path))]));
}
