import { describe, expect, it } from 'vitest';
import { arm, child, rehearse, warningsOf } from './support.js';

const holding = (name, inner) => child(name, (t) => t.nest(inner));
const echo = (name, declaration = {}) =>
  child(name, (t) => [t.parameters.value(declaration), t.outputs.seen({ value: t.ref('value') })]);

describe('nested deployments', () => {
  it('carry an output up and down, with its type and in order', async () => {
    const source = child('source', (t) => t.outputs.value({ value: [1, 2] }));
    const document = await arm((t) => [
      t.nest(holding('right', echo('sink', { type: 'array' }))),
      t.nest(holding('left', source)),
    ]);
    expect(document.resources[0]).toMatchObject({
      dependsOn: ["[resourceId('Microsoft.Resources/deployments', 'left')]"],
      properties: { parameters: { value: { value: "[reference('left').outputs.value.value]" } } },
    });
    const { resources } = await rehearse(document);
    expect(resources.map(({ id }) => id)).toEqual(['left', 'right']);
    expect(resources[1]?.child?.resources[0]?.child?.outputs).toEqual({ seen: [1, 2] });
  });

  it.each([
    [3, 'String', '3'],
    [true, 'String', 'true'],
    [['[a', 'b]'], 'String', '[a,b]'],
    ['3', 'Number', 3],
    ['true', 'Boolean', true],
    ['a,b', 'CommaDelimitedList', ['a', 'b']],
    ['', 'CommaDelimitedList', []],
  ])('take %j for a %s, written out or computed', async (given, type, seen) => {
    const document = await arm((t) => {
      t.variables.given = given;
      t.nest(echo('plain', { type }), { parameters: { value: given } });
      t.nest(echo('computed', { type }), { parameters: { value: t.ref('given') } });
    });
    expect((await rehearse(document)).resources.map((each) => each.child?.outputs.seen)).toEqual([seen, seen]);
  });

  it('keep a secret secure on every stack that it passes', async () => {
    const document = await arm((t) => [t.parameters.value({ noEcho: true }), t.nest(holding('middle', echo('sink')))]);
    const middle = document.resources[0].properties.template;
    expect([middle, middle.resources[0].properties.template].map((each) => each.parameters.value.type)).toEqual([
      'securestring',
      'securestring',
    ]);
    const reading = (t) => t.outputs.a({ value: t.stackOutput(t.nest(echo('sink', { noEcho: true })), 'seen') });
    expect(await warningsOf(reading)).toContain('no other template read it');
  });

  it('hand on a Key Vault reference as it is', async () => {
    const value = { reference: { keyVault: { id: '/vault' }, secretName: 'key' } };
    const document = await arm((t) => t.nest(echo('sink', { noEcho: true }), { parameters: { value } }));
    expect(document.resources[0].properties.parameters).toEqual({ value });
  });

  it('of one name in two branches are deployed under two', async () => {
    const { resources } = await arm((t) => [t.nest(holding('a', echo('leaf'))), t.nest(holding('b', echo('leaf')))]);
    expect(resources.map((each) => each.properties.template.resources[0].name)).toEqual(['a-leaf', 'b-leaf']);
  });

  it('report a cycle, and an output that is not there', async () => {
    const swap = (name, takes, gives) =>
      child(name, (t) => [t.parameters[takes]({}), t.outputs[gives]({ value: 'x' })]);
    await expect(arm((t) => [t.nest(swap('a', 'x', 'y')), t.nest(swap('b', 'y', 'x'))])).rejects.toThrow(
      'a needs x from b',
    );
    await expect(arm((t) => t.outputs.a({ value: t.stackOutput(t.nest(echo('sink')), 'sean') }))).rejects.toThrow(
      "'seen'",
    );
  });

  it('record their compile-time values under CompileState', async () => {
    const { outputs } = await arm(() => {}, { compileParameters: { size: { type: 'number', default: 2 } } });
    expect(outputs).toEqual({ CompileState: { type: 'string', value: '{"size":2}' } });
  });
});
