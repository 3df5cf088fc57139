import { expect, it } from 'vitest';
import { convert } from '../../../src/index.js';

const yaml = (value: string) => `Transform: AWS::LanguageExtensions
Mappings: { Ports: { "443": { A: b }, "80": { A: c } } }
Resources:
  Setting:
    Type: AWS::SSM::Parameter
    Properties:
      Type: String
      Value:
        Fn::ToJsonString:
          ports: ${value}
`;

it('warns where JavaScript would reorder the keys of a map that becomes text', async () => {
  const { warnings } = await convert('ports.yaml', { text: yaml('{ "443": https, "80": http }') });
  expect(warnings).toMatchObject([
    { message: expect.stringContaining('Value.Fn::ToJsonString.ports: JavaScript'), place: { line: 10 } },
  ]);
  expect((await convert('ports.yaml', { text: yaml('{ "80": http, "443": https, all: x }') })).warnings).toEqual([]);
});
