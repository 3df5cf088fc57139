import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile, template } from '../../src/index.js';
import { diffLines } from '../../src/stacks/plans/report/diff-text.js';
import { PLAIN } from '../../src/stacks/plans/report/style.js';
import { project, source, templateFile } from '../helpers/project.js';
import { giving, setUp, setUpAws, taking } from './support.js';

const thing = (attributes, more = {}) =>
  template('thing', (t) => {
    for (const name of ['A', 'B']) t.resource(name, 'AWS::SQS::Queue');
    t.resource('Thing', 'Custom::Thing')(attributes);
    t(more);
  });
const brief = (differences) =>
  differences.map(({ action, stack, id, path }) => `${action} ${[stack, id, ...path].filter(Boolean).join('.')}`);
const between = async (old, next) => (await setUp()).stacks.diffTemplates(next, old);

describe('two templates', () => {
  it.each([
    ['A', ['A'], []],
    [['A', 'B'], ['B', 'A'], []],
    [['A'], ['B'], ['modify Thing.DependsOn.0']],
  ])('DependsOn %j against %j', async (old, next, expected) => {
    expect(brief(await between(thing({ dependsOn: old }), thing({ dependsOn: next })))).toEqual(expected);
  });

  it('shows an edit or an insertion inside a list at its place, and a first output', async () => {
    const old = thing({ properties: { Edited: [{ N: 1 }, { N: 2 }], Grown: ['a', 'b', 'c'] } });
    const properties = { Edited: [{ N: 1 }, { N: 3 }], Grown: ['a', 'x', 'b', 'c'] };
    expect(diffLines(await between(old, thing({ properties }, { outputs: { first: { value: 'v' } } })), PLAIN)).toEqual(
      [
        '~ Thing  Custom::Thing',
        '    ~ Properties.Edited[1].N: 2 → 3',
        '    + Properties.Grown[1]: "x"',
        '+ output First',
        '    {"Value":"v"}',
      ],
    );
  });

  it('shows only the lines of a text that differ, and no control characters', async () => {
    const script = (line) => thing({ properties: { Script: `one\n${line}\nthree` } });
    expect(diffLines(await between(script('two'), script('\x1b[2J')), PLAIN).slice(2)).toEqual([
      '        - two',
      '        + \\x1b[2J',
    ]);
  });

  it("masks a secret's default", async () => {
    const secret = (value) => taking({ Token: { noEcho: true, default: value } });
    for (const old of [secret('tulip-7741'), taking({}), taking({ Token: { default: 'tulip-7741' } })]) {
      const text = JSON.stringify(await between(old, secret('daisy-1100')));
      expect(text).toContain('****');
      expect(text).not.toMatch(/tulip|daisy/);
    }
  });

  it("builds another checkout's template from that checkout's blocks", async () => {
    const checkout = (delay) => ({
      'sparkleformation/app.ts': source("export default template().load('jobs');"),
      'sparkleformation/components/jobs.ts': source(
        `export default component((t) => { t.resource('Jobs', 'AWS::SQS::Queue', { delaySeconds: ${delay} }); });`,
      ),
      'sparkleformation/other.ts': templateFile(''),
    });
    const main = project(checkout(1));
    const { stacks } = await setUp({}, checkout(2));
    for (const against of [main, join(main, 'sparkleformation/app.ts')]) {
      expect(await stacks.diffTemplates('app', against)).toMatchObject([{ id: 'Jobs', before: 1, after: 2 }]);
    }
  });
});

describe('a stack', () => {
  it('is compared through its children, with its values', async () => {
    const { stacks } = await setUpAws();
    const tree = (N) => giving({}, { Kid: thing({ properties: { N } }, { parameters: { size: {} } }) });
    await stacks.create('app', { file: tree(1), parameters: { Kid__Size: 's' } });
    expect(await stacks.diff('app', { file: tree(1) })).toEqual([]);
    const differences = await stacks.diff('app', { file: tree(2), parameters: { Kid__Size: 'l' } });
    expect(brief(differences)).toEqual(['modify Kid__Size', 'modify Kid.Thing.Properties.N']);
  });

  it('has no change where the cloud gives back ? for accented letters', async () => {
    const { stacks, aws } = await setUpAws();
    const described = (description) => ({ file: thing({}, { description }) });
    await stacks.create('app', described('Crème brûlée?'));
    const stack = aws.cloud.lookUp('app');
    stack.text = stack.text.replace(/\P{ASCII}/gu, '?');
    expect(await stacks.diff('app', described('Crème brûlée?'))).toEqual([]);
    expect(brief(await stacks.diff('app', described('Creme brûlée?')))).toEqual(['modify Description']);
  });
});

describe('a stack whose children another tool uploaded', () => {
  const kid = (delay) =>
    template('kid', (t) => {
      t.parameters.token = { noEcho: true };
      t.resource('Jobs', 'AWS::SQS::Queue', { delaySeconds: delay });
    });
  const linked = template('main', (t) => {
    const templateURL = 'https://s3.us-east-1.amazonaws.com/templates/kid.json';
    t.resource('Kid', 'AWS::CloudFormation::Stack', { templateURL, parameters: { Token: 'tulip-7741' } });
  });

  it('is exported and compared through them, without the secrets that it hands them', async () => {
    const { aws, stacks } = await setUpAws();
    aws.cloud.objects.set('templates/kid.json', JSON.stringify((await compile(kid(1))).document));
    await stacks.create('app', { file: linked });
    const exported = await stacks.export('app');
    expect(Object.keys(exported.files)).toEqual(['template.json', 'template-Kid.json']);
    expect(JSON.stringify(exported)).not.toContain('tulip');
    expect(await stacks.diff('app', { file: linked })).toEqual([]);
    const differences = await stacks.diff('app', { file: template('main', (t) => t.nest(kid(2))) });
    expect(brief(differences.filter(({ stack }) => stack))).toEqual(['modify Kid.Jobs.Properties.DelaySeconds']);
    expect(JSON.stringify(differences)).not.toContain('tulip');
  });
});
