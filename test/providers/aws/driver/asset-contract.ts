import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { S3 } from '@aws-sdk/client-s3';
import { describe, expect, it } from 'vitest';
import { templateFile } from '../../../helpers/project.js';
import { unzip } from '../../../helpers/zip.js';
import { lines, setUp } from '../../../stacks/support.js';

const handler = (word: string) => `export const handler = async (): Promise<string> => '${word}';\n`;

const api = templateFile(`
  const trust = { effect: 'Allow', principal: { service: 'lambda.amazonaws.com' }, action: 'sts:AssumeRole' };
  const role = t.dynamic('iam_role', 'api', { assumeRolePolicyDocument: { version: '2012-10-17', statement: [trust] } });
  const code = t.asset('../src/api.ts', { bundle: true });
  t.dynamic('lambda_function', 'api', { code, runtime: 'nodejs22.x', handler: 'index.handler', role: t.attr(role, 'arn') });
  t.outputs.bucket.value = code.bucket;
  t.outputs.key.value = code.key;`);

/** What assets must do on any CloudFormation endpoint. `cloud` is the test server's state, if it is that server. */
export function assetContract(title: string, start: () => Promise<{ endpoint: string; cloud? }>) {
  async function bootstrapped(files: Record<string, string>) {
    const { endpoint, cloud } = await start();
    const uploads: string[] = [];
    const onUpload = ({ phase, name }) => phase === 'done' && uploads.push(name);
    const locations = { cloud: { region: 'us-east-1', endpoint } };
    const project = await setUp({ location: 'cloud', locations }, files, { onUpload });
    const bucket = (await project.stacks.bootstrap()).outputs.BucketName as string;
    // The test server provisions nothing.
    cloud?.buckets.set(bucket, 'us-east-1');
    const s3 = new S3({ endpoint, region: 'us-east-1', forcePathStyle: true });
    const read = async (Key) => (await s3.getObject({ Bucket: bucket, Key })).Body.transformToByteArray();
    return { ...project, bucket, uploads, read };
  }

  describe(`assets: ${title}`, () => {
    it("deploys a bundle through the bootstrap stack's bucket, and uploads it once", async () => {
      const name = `shipped-${randomBytes(4).toString('hex')}`;
      const files = { 'sparkleformation/api.ts': api, 'src/api.ts': handler(name) };
      const { stacks, folder, bucket, uploads, read } = await bootstrapped(files);
      expect((await stacks.bootstrap()).outcome).toBe('unchanged');

      const { outcome, outputs } = await stacks.create(name, { file: 'api' });
      expect([outcome, outputs.Bucket, uploads]).toEqual(['created', bucket, [outputs.Key]]);
      expect(unzip(await read(outputs.Key))['index.js'].text).toContain(name);
      expect((await stacks.update(name, { file: 'api' })).outcome).toBe('unchanged');
      expect(uploads).toHaveLength(1);

      writeFileSync(join(folder, 'src/api.ts'), handler(`${name}-two`));
      expect(lines(await stacks.plan(name, { file: 'api' }))).toEqual(['modify ApiLambdaFunction']);
      expect(unzip(await read(uploads[1]))['index.js'].text).toContain(`${name}-two`);
      await stacks.destroy(name);
    });

    it('uploads a large file in parts', async () => {
      const content = randomBytes(9 * 1024 * 1024);
      const data = templateFile("t.outputs.uri.value = t.asset('../data.bin').uri;");
      const { stacks, read } = await bootstrapped({ 'sparkleformation/data.ts': data, 'data.bin': content });
      const { assets } = await stacks.package('data');
      expect(content.equals(await read(assets[0].name))).toBe(true);
      expect((await stacks.package('data')).assets).toEqual([{ ...assets[0], uploaded: false }]);
    });
  });
}
