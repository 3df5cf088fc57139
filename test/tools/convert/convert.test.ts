import { readFileSync } from 'node:fs';
import { compile, convert } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../../src/files/document.js';
import { CLOUDFORMATION_YAML } from '../../../src/providers/aws/model/yaml.js';
import { project } from '../../helpers/project.js';
import { arm, codeOf, FIXTURES, fixture, SCHEMA } from './fixtures.js';

/** Through the real loader, as `sfn print` would. */
async function printed(code) {
  return (await compile('main', { baseDirectory: project({ 'sparkleformation/main.ts': code }) })).document;
}

describe('the guarantee', () => {
  it.each(['serverless.yaml', 'symbolic.json'])('prints %s back exactly', async (name) => {
    const { code } = await convert(fixture(name), { baseDirectory: project() });
    expect(await printed(code)).toEqual((await readDocument(fixture(name), CLOUDFORMATION_YAML)).value);
  });

  it.each(FIXTURES)('prints the same from %s and from its code', async (name) => {
    const baseDirectory = project();
    const { code } = await convert(fixture(name), { baseDirectory });
    const plain = (document) => JSON.parse(JSON.stringify(document).toLowerCase().replace(/\\n| /g, ''));
    expect(plain(await printed(code))).toEqual(plain((await compile(fixture(name), { baseDirectory })).document));
  });

  it('fails, with the line, where the code would print something else', async () => {
    const text = `{ "$schema": "${SCHEMA}", "contentVersion": "1.0.0.0",\n"resources": { "a": { "type": "a/b" } } }`;
    await expect(codeOf(text, 'a.json')).rejects.toThrow(/would not print resources as the original.*a.json:2/s);
  });

  it('refuses what is no template', async () => {
    await expect(codeOf('name: shop')).rejects.toThrow('input.yaml is not a template');
  });
});

describe('the code', () => {
  it('reads as a person would write it', async () => {
    const code = await codeOf(`
Parameters:
  Stage: { Type: String }
Resources:
  # Holds the work.
  JobsDB:
    Type: AWS::RDS::DBInstance
    DeletionPolicy: Snapshot
    Properties:
      DBName: !Join ['', [jobs-, !Ref Stage]] # never renamed
      MultiAZ: true
  oldTopic:
    Type: AWS::SNS::Topic
    Properties:
      DisplayName: |
        one
        two
Outputs:
  Host: { Value: !GetAtt JobsDB.Endpoint.Address }
`);
    expect(code).toBe(`import { template } from 'sparkleformation';

export default template((t) => {
  t.parameters.stage = { type: 'String' };

  // Holds the work.
  const jobsDB = t.resource('jobsDB', 'AWS::RDS::DBInstance', {
    dbName: t.str\`jobs-\${t.ref('stage')}\`, // never renamed
    multiAz: true,
  });
  jobsDB.deletionPolicy = 'Snapshot';

  t.resource(t.raw('oldTopic'), 'AWS::SNS::Topic', {
    displayName: \`one
two
\`,
  });

  t.outputs.host = { value: t.attr(jobsDB, 'endpoint.address') };
});
`);
  });

  it('has t.raw only at the spot that needs it', async () => {
    const code = await codeOf(readFileSync(fixture('awkward.yaml'), 'utf8'));
    expect(code).toContain("serviceToken: t.attr('default', 'noSuchAttribute')");
    expect(code).toContain('t.raw(custom.properties).snake_case =');
    expect(code).toContain("t.attr(custom, t.raw('lower_case'))");
  });

  it('parses ARM expressions into helper calls', async () => {
    const code = await codeOf(readFileSync(fixture('classic.json'), 'utf8'), 'classic.json');
    expect(code).toContain("t.resource('plan2', 'Microsoft.Web/sites', {");
    expect(code).toContain("condition: t.fn.greater(t.ref('count'), 0)");
    expect(code).toContain("t.fn.call('shop.greet', 'x')");
    expect(code).toContain("value: t.fn.parameters('own_name')");
    expect(code).toContain('// Two of one name.');
  });

  it('leaves out what the emitter adds, but not its comments', async () => {
    const code = await codeOf(`// The shop.\n${arm({ variables: { a: 1 } })}`, 'a.json');
    expect(code).toContain('(t) => {\n  // The shop.\n  t.variables.a = 1;\n});');
  });

  it('keeps every comment, and lets none give orders', async () => {
    const code = await codeOf(`# c1
Resources: # c2
  # c3
  A: # c4
    Type: AWS::SNS::Topic # c5
    # @ts-nocheck c6
    DependsOn:
      - B # c7
    Properties: # c8
      TopicName: !Join # c9
        - '' # c10
        - - a # c11 \u2028 throw 1
          - !Ref B # c12 */
  B: { Type: AWS::SNS::Topic }
## sourceMappingURL=c13
`);
    for (let number = 1; number <= 13; number++) expect(code).toMatch(new RegExp(`// .*c${number}\\b`));
    expect(code).not.toMatch(/\/\/ *@|\/\/#|\u2028/);
  });

  it('converts a template that is too deep to format', async () => {
    let value = 'x';
    for (let level = 0; level < 95; level++) value = { 'Fn::If': ['A', value, 'y'] };
    const original = { Conditions: { A: { 'Fn::Equals': [1, 1] } }, Resources: {}, Outputs: { O: { Value: value } } };
    expect(await printed(await codeOf(JSON.stringify(original), 'a.json'))).toEqual(original);
  });
});
