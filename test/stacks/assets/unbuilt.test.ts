import { expect, it } from 'vitest';
import { openStacks } from '../../../src/index.js';
import { project } from '../../helpers/project.js';

const ESBUILD = { BuildMethod: 'esbuild' };

it.each([
  [{ 'app.js': '' }, ESBUILD, 'BuildMethod esbuild'],
  [{ 'app.js': '' }, { ...ESBUILD, SamResourceId: 'Api' }, undefined],
  [{ 'app.ts': '', 'jest.config.js': '' }, {}, 'app.ts is TypeScript'],
  [{ 'app.ts': '', 'app.mjs': '' }, {}, undefined],
  [{ 'requirements.txt': '\uFEFF# pinned\r\nboto3\r\nPyYAML==6\r\n' }, {}, 'such as PyYAML'],
  [{ 'requirements.txt': Buffer.from('\uFEFFrequests', 'utf16le') }, {}, 'such as requests'],
  [{ 'requirements.txt': 'PyYAML', 'PyYAML-6.dist-info/RECORD': '' }, {}, undefined],
  [{ 'requirements.txt': 'requests', '../layer/python/requests/api.py': '' }, {}, undefined],
  [{ 'requirements.txt': '# none\nboto3>=1' }, {}, undefined],
  [{ 'package.json': '{ "dependencies": { "axios": "1" } }' }, {}, 'such as axios'],
  [{ 'package.json': '{ "dependencies": { "axios": "1" } }', 'node_modules/axios/index.js': '' }, {}, undefined],
  [{ 'package.json': '{ "dependencies": { "@aws-sdk/client-s3": "3" } }' }, {}, undefined],
  [{ 'package.json': '{' }, {}, undefined],
  [{ 'pom.xml': '', '.mvn/wrapper/maven-wrapper.jar': '' }, {}, 'pom.xml'],
  [{ 'go.mod': '' }, {}, 'go.mod'],
  [{ 'go.mod': '', bootstrap: '' }, {}, undefined],
])('tells whether %j with the metadata %j needs a build', async (code, Metadata, sign) => {
  const Resources = {
    Api: {
      Type: 'AWS::Serverless::Function',
      Metadata,
      Properties: { Runtime: 'nodejs22.x', Handler: 'app.handler', CodeUri: '../code' },
    },
    Layer: { Type: 'AWS::Serverless::LayerVersion', Properties: { ContentUri: '../layer' } },
  };
  const directory = project({
    '.sfn': 'location: local',
    'sparkleformation/main.json': JSON.stringify({ Transform: 'AWS::Serverless-2016-10-31', Resources }),
    'layer/empty': '',
    ...Object.fromEntries(Object.entries(code).map(([name, text]) => [`code/${name}`, text])),
  });
  const warnings = [];
  await (await openStacks({ directory, onWarning: ({ message }) => warnings.push(message) })).package('main');
  expect(warnings).toEqual(sign ? [expect.stringContaining(sign)] : []);
});
