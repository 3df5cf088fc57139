// Times `sfn print` and `sfn convert` on JSON and YAML templates of two sizes, to show that both grow linearly.
// Usage: npm run bench:import
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toYaml } from '../src/files/print-yaml.js';
import type { JsonMap } from '../src/support/values.js';
import { type Contender, measure } from './measure.js';

const SFN = fileURLToPath(new URL('../dist/cli/sfn.cjs', import.meta.url));
const SIZES = [2_000, 40_000];
const ROUNDS = 3;

/** Queues, each of which refers to the one before it. */
function queues(count: number): JsonMap {
  const resources = Array.from({ length: count }, (_, index): [string, JsonMap] => {
    const RedrivePolicy = { deadLetterTargetArn: { 'Fn::GetAtt': [`Queue${index - 1}`, 'Arn'] }, maxReceiveCount: 5 };
    const QueueName = { 'Fn::Sub': `\${AWS::StackName}-${index}` };
    const Properties: JsonMap = index === 0 ? { QueueName } : { QueueName, RedrivePolicy };
    return [`Queue${index}`, { Type: 'AWS::SQS::Queue', Properties }];
  });
  return { Resources: Object.fromEntries(resources) };
}

const cwd = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
try {
  const contenders = SIZES.flatMap((count): Contender[] => {
    const template = queues(count);
    const texts = { json: JSON.stringify(template, null, 2), yaml: toYaml(template) };
    return Object.entries(texts).flatMap(([format, text]) => {
      const file = join(cwd, `queues${count}.${format}`);
      writeFileSync(file, text);
      const size = `${(statSync(file).size / 2 ** 20).toFixed(1)} MB`;
      const check = (output: string): void => {
        if (!output.includes(`-${count - 1}`)) throw new Error(`the last queue of ${file} is missing`);
      };
      return ['print', 'convert'].map((command) => ({
        name: `${command} ${format}, ${count} resources, ${size}`,
        args: [SFN, command, file],
        cwd,
        check,
      }));
    });
  });
  for (const [{ name }, { milliseconds, megabytes }] of measure(contenders, ROUNDS)) {
    console.log(
      `${name.padEnd(44)}${(milliseconds / 1000).toFixed(2).padStart(7)} s${megabytes.toFixed(0).padStart(7)} MB`,
    );
  }
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
