// The built command and the type checker, in a project that has the pack and the CDK installed.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project, spawnSfn } from '../../../test/helpers/project.js';
import { checkSamples, samplesOf } from '../../../test/helpers/samples.js';
import { link } from '../../../test/helpers/tsc.js';
import { startAws } from '../../../test/providers/aws/driver/server/index.js';
import { baseDirectory, handlerFolder, ofType } from './support.js';

const PACK = 'packs/sparkle-pack-cdk';
const CDK = { 'aws-cdk-lib': `${PACK}/node_modules/aws-cdk-lib`, constructs: `${PACK}/node_modules/constructs` };

const MAIN = `import * as lambda from 'aws-cdk-lib/aws-lambda';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { cdk } from 'sparkle-pack-cdk';
import { template } from 'sparkleformation';
export default template((t) => {
  const { values } = t.dynamic(cdk, 'api', {
    build(scope) {
      const code = lambda.Code.fromAsset('handler', { exclude: ['*.txt'] });
      const handler = new lambda.Function(scope, 'Handler', { code, runtime: lambda.Runtime.NODEJS_22_X, handler: 'index.handler' });
      return { handler, notes: new Asset(scope, 'Notes', { path: 'handler/notes.txt' }).s3ObjectUrl };
    },
  });
  values.handler.properties.handler = 'index.other';
  t.outputs.notes.value = values.notes;
});
`;

/** A project with the files of the pack that npm would publish. */
function installed(settings = {}) {
  const folder = project({
    '.sfn': JSON.stringify({ sparkle_pack: ['sparkle-pack-cdk'], validate: false, ...settings }),
    'sparkleformation/main.ts': MAIN,
    'sparkleformation/plain.yaml': 'Resources: { Jobs: { Type: AWS::SQS::Queue } }',
  });
  cpSync(handlerFolder, join(folder, 'handler'), { recursive: true });
  const { files } = JSON.parse(readFileSync(join(baseDirectory, 'package.json'), 'utf8'));
  for (const name of ['package.json', ...files]) {
    cpSync(join(baseDirectory, name), join(folder, 'node_modules/sparkle-pack-cdk', name), { recursive: true });
  }
  link(folder, CDK);
  return folder;
}

it("writes the CDK's file assets as the template's own, and leaves nothing behind", async () => {
  const folder = installed();
  mkdirSync(join(folder, 'tmp'));
  const { status, stderr } = await spawnSfn(folder, ['print', 'main', '--output-dir', 'out'], {
    TMPDIR: join(folder, 'tmp'),
  });
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/validation/i);
  const document = JSON.parse(readFileSync(join(folder, 'out/main.json'), 'utf8'));
  const { Code } = ofType(document, 'AWS::Lambda::Function')[0].Properties;
  const listing = execFileSync('python3', ['-m', 'zipfile', '-l', join(folder, 'out', Code)], { encoding: 'utf8' });
  expect(listing.match(/^\w+\.\w+/gm)).toEqual(['index.js']);
  const notes = /assets\/\w+\.txt$/.exec(document.Outputs.Notes.Value)[0];
  expect(readFileSync(join(folder, 'out', notes), 'utf8')).toBe('Notes that are not deployed.\n');
  expect(readdirSync(join(folder, 'tmp')).filter((name) => name.includes('cdk'))).toEqual([]);
});

it('uploads those assets when it deploys', async () => {
  const aws = await startAws();
  const cloud = { region: 'us-east-1', endpoint: aws.endpoint, nesting_bucket: 'templates' };
  const folder = installed({ location: 'cloud', locations: { cloud } });
  const { status, stderr } = await spawnSfn(folder, ['create', 'app', '--file', 'main', '--yes']);
  expect(status, stderr).toBe(0);
  const sent = JSON.parse(aws.inputs('CreateChangeSet')[0].TemplateBody);
  const { Code } = ofType(sent, 'AWS::Lambda::Function')[0].Properties;
  expect(Code.S3Bucket).toBe('templates');
  const uploads = JSON.stringify(aws.inputs('PutObject'));
  expect(uploads).toContain(Code.S3Key);
  expect(uploads).toContain(sent.Outputs.Notes.Value.replace('s3://templates/', ''));
});

it('names the call in a trace', async () => {
  const folder = installed();
  const { stdout } = await spawnSfn(folder, [
    'trace',
    'main',
    'Resources.ApiHandler886CB40B.Properties.Handler',
    '--json',
  ]);
  const file = expect.stringContaining('sparkleformation/main.ts');
  expect(JSON.parse(stdout)[0].writes).toMatchObject([
    { value: 'index.handler', kind: 'dynamic', name: 'cdk', pack: 'sparkle-pack-cdk', file },
    { value: 'index.other', kind: 'template', file, line: 13 },
  ]);
  expect(JSON.parse(stdout)[0].writes[0].line).toBe(6);
});

it('has samples that type-check', () => {
  const samples = samplesOf([{ page: 'README.md', text: readFileSync(join(baseDirectory, 'README.md'), 'utf8') }]);
  expect(Object.keys(samples).length).toBeGreaterThan(0);
  expect(checkSamples(samples, { ...CDK, 'sparkle-pack-cdk': PACK })).toBe('');
});
