import { expect, it } from 'vitest';
import { createProvider } from '../../../src/providers/aws/index.js';
import { resolveStack } from '../../../src/stacks/plans/resolved-stack.js';
import { resourceOf } from '../../../src/stacks/plans/versions.js';

it('finds a generated resource by the ID with a hash that a change set gives it', async () => {
  const Properties = {
    InlineCode: 'x',
    AutoPublishAlias: 'live',
    Events: { Get: { Type: 'Api', Properties: { Path: '/', Method: 'get' } } },
  };
  const document = {
    Transform: 'AWS::Serverless-2016-10-31',
    Resources: { Job: { Type: 'AWS::Serverless::Function', Properties } },
  };
  const language = await createProvider({ schemas: [] }).language();
  const outline = language.outline({ document, files: {} });
  const { resources } = resolveStack({ outline, parameters: {} }, { language, stackName: 'app', outlines: [outline] });
  const find = (id, type) => resourceOf(resources, { stack: '', id, type: `AWS::${type}` });
  expect(find('JobVersion3fa9c01b77', 'Lambda::Version')).toMatchObject({ id: 'JobVersion', generatedBy: 'Job' });
  expect(find('ServerlessRestApiDeployment0123456789', 'ApiGateway::Deployment')?.generatedBy).toBe('Job');
  expect(find('JobVersionOfMyOwn000', 'Lambda::Version')).toBeUndefined();
});
