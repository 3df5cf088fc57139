// The projects that bench/commands.ts runs `sfn` on, and the output that is expected of it and of its peers.
import { deepStrictEqual } from 'node:assert/strict';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const PAIRS = 240;

export function templateOf(body: string): string {
  return `import { template } from 'sparkleformation';\n\nexport default template((t) => {\n${body}\n});\n`;
}

/** Queues, and as many topics that each refer to one. */
export function pairsTemplate(visibilityTimeout: number = 60): string {
  return templateOf(`  for (let i = 0; i < ${PAIRS}; i++) {
    const queue = t.dynamic('sqs_queue', \`jobs_\${i}\`, { visibilityTimeout: ${visibilityTimeout} });
    t.dynamic('sns_topic', \`feed_\${i}\`, { subscription: [{ protocol: 'sqs', endpoint: t.attr(queue, 'arn') }] });
  }`);
}

const EXPECTED = Object.fromEntries(
  Array.from({ length: PAIRS }, (_, i) => [
    [`Jobs${i}SqsQueue`, { Type: 'AWS::SQS::Queue', Properties: { VisibilityTimeout: 60 } }],
    [
      `Feed${i}SnsTopic`,
      {
        Type: 'AWS::SNS::Topic',
        Properties: { Subscription: [{ Protocol: 'sqs', Endpoint: { 'Fn::GetAtt': [`Jobs${i}SqsQueue`, 'Arn'] } }] },
      },
    ],
  ]).flat(),
);

/** That template as CloudFormation reads it. */
export const PAIRS_JSON: string = JSON.stringify({ Resources: EXPECTED }, null, 2);

export function checkPairs(output: string): void {
  deepStrictEqual(JSON.parse(output).Resources, EXPECTED);
}

/** A new project under `parent`, with these files in its `sparkleformation/` folder. */
export function projectIn(parent: string, files: Readonly<Record<string, string>>): string {
  const folder = mkdtempSync(join(parent, 'project-'));
  mkdirSync(join(folder, 'sparkleformation'));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, 'sparkleformation', file), text);
  return folder;
}
