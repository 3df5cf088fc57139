import { template } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { compileIn } from '../../src/compiler/compile.js';
import { Project } from '../../src/compiler/project.js';
import { build, documentOf, errorOf } from '../helpers/compile.js';
import { project } from '../helpers/project.js';

describe('a type that changes', () => {
  it('spells what was written before for the new type, and warns by it alone', async () => {
    const { document, warnings } = await build((t) => {
      const fn = t.resource('fn', 'AWS::SQS::Queue', { environment: { variables: { http_proxy: 'a' } } });
      fn.properties.delaySeconds = 1;
      fn.type = 'AWS::Lambda::Function';
    });
    expect(document.Resources.Fn).toEqual({
      Type: 'AWS::Lambda::Function',
      Properties: { Environment: { Variables: { http_proxy: 'a' } }, DelaySeconds: 1 },
    });
    expect(warnings.map(({ message }) => message)).toEqual(["AWS::Lambda::Function has no property 'delaySeconds'"]);
  });

  it('leaves each write in the trace once, under its final spelling', async () => {
    const main = template('main', (t) => {
      for (const name of ['a', 'b']) t.resources[name].properties.dbName = name;
      for (const name of ['a', 'b']) t.resources[name].type = 'AWS::RDS::DBInstance';
    });
    const { root } = await compileIn(new Project({ baseDirectory: project() }), main, { trace: true });
    expect(root.writes.map(({ path }) => path.slice(1).join('.'))).toEqual([
      'A.Properties.DBName',
      'A.Type',
      'B.Properties.DBName',
      'B.Type',
    ]);
  });
});

describe('a list that is held', () => {
  it('follows what is done through another reading of it', async () => {
    const document = await documentOf((t) => {
      t.metadata.list = [2, 1];
      const held = t.metadata.list;
      t.metadata.list.sort();
      held.push(3);
      held.reverse();
    });
    expect(document.Metadata.list).toEqual([3, 2, 1]);
  });

  it('outlasts the arrival of the type', async () => {
    const document = await documentOf((t) => {
      t.resources.fn.properties.layers = ['b'];
      const held = t.resources.fn.properties.layers;
      t.resources.fn.type = 'AWS::Lambda::Function';
      held.push('c');
      held.unshift('a');
    });
    expect(document.Resources.Fn.Properties.Layers).toEqual(['a', 'b', 'c']);
  });

  it('cannot be changed once it is replaced', async () => {
    const message = await errorOf((t) => {
      t.metadata.list = [2, 1];
      const held = t.metadata.list;
      t.metadata.list = [3];
      held.sort();
    });
    expect(message).toContain('metadata.list was replaced after this list was read');
  });
});

it.each([
  [(t) => t.resources[t.raw('oldThing')]({ type: 'X' }), "t.raw('oldThing') cannot be a computed key"],
  [(t) => t.dynamic('queue', 'a', {}, { delaySeconds: 1 }), 't.dynamic cannot use an object here'],
  [(t) => t.resource('a', 'X', () => {}, { size: 1 }), 't.resource cannot use an object here'],
  [(t) => t.nest('a', {}, { overwriteName: true }), 't.nest cannot use an object here'],
  [(t) => t.nest('a', { compileParameters: 'zones:3' }), 'compileParameters must be an object'],
  [(t) => t.attr('db', 'endpoint', 'address'), "t.attr cannot use 'address' here"],
  [(t) => t.fn.sub`a`, 't.fn.sub takes text, and is not a tag'],
  [(t) => t.parameters({ stage: 'dev' }), 'the parameter Stage was given a bare value'],
  [(t) => t.resources({ jobs: null }), 'the resource Jobs was given a bare value'],
])('refuses what it could only drop or misread (%#)', async (body, message) => {
  expect(await errorOf(body)).toContain(message);
});

it('keeps the spelling of a dependency that casing: false declares later', async () => {
  const main = template('main', { casing: false }, (t) => {
    t.dependsOn(t.resource('first', 'X'), 'lateOne');
    t.resource('lateOne', 'X');
  });
  expect((await documentOf(main)).Resources.first.DependsOn).toEqual(['lateOne']);
});

it('traces the values that a replacement does away with', async () => {
  const main = template('main', (t) => {
    t.metadata.a = { kept: 1, gone: { deep: 2 } };
    t.metadata.a = { kept: 3 };
    delete t.metadata.a;
  });
  const { root } = await compileIn(new Project({ baseDirectory: project() }), main, { trace: true });
  expect(root.writes.map(({ path, value }) => `${path.slice(2).join('.')}=${value}`)).toEqual([
    'kept=1',
    'gone.deep=2',
    'kept=3',
    'gone.deep=undefined',
    'kept=undefined',
  ]);
});
