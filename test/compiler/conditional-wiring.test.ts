import { describe, expect, it } from 'vitest';
import { template } from '../../src/index.js';
import { failure, setUp } from '../stacks/support.js';

describe.each(['aws', 'azure'])('wiring from a conditional child on %s', (provider) => {
  const stack = (name, body) =>
    template(name, { provider }, (t) => {
      if (provider === 'aws') t.resource('Jobs', 'AWS::SQS::Queue');
      body(t);
    });
  /** Declares the parameter `name`, and gives a condition that holds if it is `yes`. */
  const flag = (t, name) => {
    t.parameters[name] = { type: 'string', default: 'no' };
    const test = t.fn.equals(t.ref(name), 'yes');
    if (provider === 'azure') return test;
    t.conditions[`is_${name}`] = test;
    return `is_${name}`;
  };
  const cache = stack('cache', (t) => {
    t.outputs.size.value = '7';
  });
  const user = (name, size) =>
    stack(name, (t) => {
      t.parameters.size = size;
      t.outputs[`${name}Got`].value = t.ref('size');
    });
  const main = (body, ...users) =>
    stack('main', (t) => {
      body(t);
      for (const each of users) t.outputs[each.name].value = t.stackOutput(t.nest(each), `${each.name}Got`);
    });
  const outputs = async (file, on) => {
    const { stacks } = await setUp();
    await stacks.create('app', { file, parameters: { on } });
    return Object.values((await stacks.describe('app')).outputs).map(String);
  };
  const optionalCache = (t) => {
    t.nest(cache).condition = flag(t, 'on');
  };

  it('passes the output under the condition, and otherwise the default', async () => {
    const file = main(optionalCache, user('web', { type: 'number', default: 2 }));
    expect([await outputs(file, 'yes'), await outputs(file, 'no')]).toEqual([['7'], ['2']]);
  });

  it('gives each consumer its own default when the condition is further down', async () => {
    const users = [user('web', { type: 'number', default: 2 }), user('job', { default: 'none' })];
    const file = main((t) => [flag(t, 'on'), t.nest(stack('middle', optionalCache))], ...users);
    expect(await outputs(file, 'yes')).toEqual(['7', '7']);
    expect(await outputs(file, 'no')).toEqual(['2', 'none']);
  });

  it('names both stacks if there is no default', async () => {
    expect(await failure(outputs(main(optionalCache, user('web', { type: 'string' })), 'yes'))).toMatch(
      /size of web has no default, and is filled from cache, which exists only under a condition/i,
    );
  });

  it.each([
    ['the same condition', (_, on) => on, true],
    ['a stricter one', (t, on, other) => t.fn.and(other, on), true],
    ['a looser one', (t, on, other) => t.fn.or(other, on), false],
  ])('needs no default where the consumer has %s: %#', async (_, combine, isFine) => {
    const file = main((t) => {
      const on = flag(t, 'on');
      let own = combine(t, on, flag(t, 'other'));
      if (provider === 'aws' && typeof own !== 'string') [t.conditions.own, own] = [own, 'own'];
      t.nest(cache).condition = on;
      t.nest(user('web', { type: 'string' })).condition = own;
    });
    if (isFine) expect(await outputs(file, 'no')).toEqual([]);
    else expect(await failure(outputs(file, 'no'))).toContain('has no default');
  });
});
