// `aws cloudformation package` is the outside judge of which properties take a file, and in what form.

import { execFile } from 'node:child_process';
import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { zipped } from '../../files/assets/support.js';
import { hasJudge } from '../../helpers/has-judge.js';
import { checkout } from '../../helpers/project.js';
import { unzip } from '../../helpers/zip.js';
import { setUpAws } from '../support.js';

async function awscli(args: string[], cwd?: string) {
  const script = join(checkout, 'test/stacks/assets/run-awscli.py');
  return JSON.parse((await promisify(execFile)('/usr/bin/python3', [script, ...args], { cwd })).stdout);
}

const nested = (path: string, value) => path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);
const include = (Location: string) => ({ 'Fn::Transform': { Name: 'AWS::Include', Parameters: { Location } } });

/** A template with each address replaced by its form and by what the bucket holds there. */
function followed(value, objects: Map<string, string | Buffer>) {
  const contentOf = (bucket: string, key: string, isTemplate = false) => {
    const bytes = Buffer.from(objects.get(`${bucket}/${key}`));
    if (isTemplate) return followed(parse(bytes.toString()), objects);
    return bytes.subarray(0, 2).toString() === 'PK' ? unzip(bytes) : bytes.toString();
  };
  if (typeof value === 'string') {
    const [, scheme, bucket, key] = /^(s3:\/|https?:\/\/[^/]+)\/([^/]+)\/(.+)$/.exec(value) ?? [];
    if (bucket !== 'templates') return value;
    return scheme === 's3:/' ? { uri: contentOf(bucket, key) } : { url: contentOf(bucket, key, true) };
  }
  if (Array.isArray(value)) return value.map((item) => followed(item, objects));
  const { S3Bucket, S3Key, Bucket = S3Bucket, Key = S3Key } = value;
  if (Bucket === 'templates') return { fields: Object.keys(value).sort(), content: contentOf(Bucket, Key) };
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, followed(item, objects)]));
}

it.skipIf(!hasJudge('awscli'))(
  'packages what the AWS CLI does, in the same forms and with the same contents',
  async () => {
    const properties: [string, string][] = await awscli([]);
    expect(properties.length).toBeGreaterThan(15);
    const resources = properties.flatMap(([Type, path], index) => {
      const paths = /^(TemplateURL|Location)$/.test(path) ? ['parts/child.yaml'] : ['code/', './one.py', 'ready.zip'];
      return [...paths, 's3://elsewhere/key']
        .slice(0, paths.length + Number(path === 'CodeUri'))
        .map((value, at) => [`R${index}x${at}`, { Type, Properties: nested(path, value) }]);
    });
    const template = {
      Transform: 'AWS::Serverless-2016-10-31',
      Metadata: { 'AWS::ServerlessRepo::Application': { ReadmeUrl: 'one.py', LicenseUrl: 'code/run' } },
      Mappings: include('parts/snippet.yaml'),
      Resources: {
        ...Object.fromEntries(resources),
        Included: { Type: 'AWS::SQS::Queue', Properties: { Tags: [include('parts/snippet.yaml')] } },
      },
    };
    const { aws, stacks, folder } = await setUpAws(
      {},
      {
        'main.json': JSON.stringify(template),
        'one.py': 'pass\n',
        'code/run': '#!/bin/sh\n',
        'code/lib/é.py': 'print(1)\n',
        'code/.hidden': '',
        'parts/snippet.yaml': 'Key: a\nValue: b\n',
        'parts/child.yaml': `Resources:
  Code: { Type: AWS::Lambda::Function, Properties: { Code: ../code } }
  Inner: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: inner/leaf.yaml } }`,
        'parts/inner/leaf.yaml':
          'Resources: { Job: { Type: AWS::Glue::Job, Properties: { Command: { ScriptLocation: ../../one.py } } } }',
      },
    );
    for (const name of ['one.py', 'code/lib/é.py', 'code/.hidden']) chmodSync(join(folder, name), 0o644);
    chmodSync(join(folder, 'code/run'), 0o755);
    symlinkSync('lib', join(folder, 'code/alias'));
    writeFileSync(join(folder, 'ready.zip'), (await zipped(join(folder, 'parts'))).bytes);

    const theirs = followed(await awscli([aws.endpoint, 'main.json'], folder), aws.cloud.objects);
    aws.cloud.objects.clear();
    const { document } = await stacks.package(join(folder, 'main.json'));
    expect(JSON.stringify(theirs)).toContain('print(1)');
    expect(followed(document, aws.cloud.objects)).toEqual(theirs);
  },
);
