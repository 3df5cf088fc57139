// Whatever a plan or a check claims to know of a template is what the rehearsal makes of it.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { validate } from '../../../src/index.js';
import { language } from '../../../src/providers/google/model/language.js';
import { rehearsal } from '../../../src/providers/google/rehearsal/index.js';
import { resolveStack } from '../../../src/stacks/plans/resolved-stack.js';
import { isKnown, isMark, isSecret, readable, splitAtMarks } from '../../../src/values/marks.js';
import { build, google } from './support.js';

const resolve = (bundle, parameters = {}) => {
  const outline = language.outline(bundle);
  return resolveStack({ outline, parameters }, { language, stackName: 'shop', outlines: [outline] });
};
const rehearse = (bundle, parameters = {}, note = (_: string) => {}) =>
  rehearsal.evaluate(bundle, { stackName: 'shop', parameters, seed: () => 'c'.repeat(64), note });

const EXPRESSIONS = [
  'properties["size"] * 2',
  'properties.text | upper',
  'properties["text"] | length',
  'properties["zones"] | join("-")',
  'properties.get("text")',
  'properties.get("absent", properties.get("size", 1))',
  'properties["hidden"] ~ "!"',
  'env["deployment"] | upper',
  '[1, properties["size"]]',
  '"$(ref.base." ~ "zone)"',
];

/** A template in which each number makes one choice. */
const bodyOf =
  (numbers: number[], depth = 0) =>
  (t) => {
    const queue = numbers.slice(depth * 15);
    const pick = (options) => options[(queue.shift() ?? 0) % options.length]();
    t.parameters({
      text: { default: 'yes' },
      size: { type: 'Number', default: 3 },
      zones: { type: 'CommaDelimitedList', default: 'a,b' },
      hidden: { default: 'hush', noEcho: true },
    });
    const base = depth === 0 ? 'base' : `base${depth}`;
    t.resource(base, 'compute.v1.disk', { zone: t.ref('text'), sizeGb: t.ref('size') });
    const test = () =>
      pick(['properties.size > 2', 'properties.size > 5', 'properties.hidden | length > 4'].map((it) => () => it));
    const text = [
      () => '012',
      () => '{{ text }}',
      () => t.ref('text'),
      () => t.attr(base, 'selfLink'),
      () => t.attr(base, 'zone'),
      () => t.str`${t.ref('size')}-${t.fn.env('deployment')}`,
      () => t.join('a', t.fn.statement(`if ${test()}`), 'b', t.fn.statement('endif')),
    ];
    const values = [
      ...text,
      ...EXPRESSIONS.map((code) => () => t.fn.expr(code)),
      () => t.ref('zones'),
      () => ['first', t.fn.statement(`if ${test()}`), t.ref('size'), t.fn.statement('endif')],
      () => ({ inner: t.ref('hidden') }),
    ];
    if (depth < 2) {
      const given = pick(depth === 0 ? text : [...text, () => t.ref('text')]);
      const parameters = { text: given, size: 7, zones: ['x'], hidden: 'other' };
      const child = t.nest(google(bodyOf(numbers, depth + 1), `child${depth}`), undefined, { parameters });
      values.push(
        () => t.stackOutput(child, 'result'),
        () => t.stackOutput(child, 'map.items[1]'),
        () => t.stackOutput(child, 'map'),
      );
      const sibling = google(
        (inner) => [
          inner.parameters.word({}),
          inner.outputs.result({ value: inner.fn.expr('properties.word | length') }),
        ],
        `sibling${depth}`,
      );
      const counted = t.nest(sibling, undefined, { parameters: { word: t.stackOutput(child, 'word') } });
      values.push(() => t.stackOutput(counted, 'result'));
    }
    const block = pick([() => undefined, () => `if ${test()}`, () => 'for zone in properties["zones"]']);
    if (block) t.resources.begin = t.fn.statement(block);
    const topic = t.resource(`topic${depth}`, 'pubsub.v1.topic', { one: pick(values), two: pick(values) });
    if (block?.startsWith('for')) topic.name = t.str`topic${depth}-${t.fn.expr('zone')}`;
    if (block) t.resources.end = t.fn.statement(`end${block.split(' ')[0]}`);
    t.outputs.result.value = pick(values);
    t.outputs.map.value = { items: [1, t.ref('size')] };
    t.outputs.word.value = 'word';
  };

/** A pattern for what a value with marks may turn out to be. */
function claimOf(value) {
  if (isMark(value)) return expect.toSatisfy(() => true);
  if (Array.isArray(value)) return value.map(claimOf);
  if (isKnown(value)) return value;
  if (typeof value === 'object')
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, claimOf(item)]));
  const parts = splitAtMarks(value).map((part, index) => (index % 2 ? '.*' : part.replace(/\W/g, '\\$&')));
  return expect.stringMatching(new RegExp(`^${parts.join('')}$`));
}

function* stacksOf(stack, path = '') {
  yield [path, stack];
  for (const { id, child } of stack.resources) if (child) yield* stacksOf(child, `${path}${id}/`);
}

it('claims nothing that the rehearsal does not make', async () => {
  const seen = { known: 0, unknown: 0, looped: 0 };
  const property = fc.asyncProperty(fc.array(fc.nat(9999), { minLength: 45, maxLength: 45 }), async (numbers) => {
    const bundle = await build(bodyOf(numbers));
    const plan = resolve(bundle);
    for (const [path, stack] of stacksOf(await rehearse(bundle))) {
      const claim = (value) => {
        seen[isKnown(value) ? 'known' : 'unknown']++;
        expect(JSON.stringify(value)).not.toMatch(/hush/i);
        return claimOf(value);
      };
      expect(stack.outputs.result).toEqual(claim(plan.outputs.get(`${path}result`).value));
      for (const { id, definition } of stack.resources.filter(({ child }) => !child)) {
        const looped = plan.resources.get(path + id.replace(/-\w$/, '-${zone}'));
        const planned = plan.resources.get(path + id) ?? looped;
        seen.looped += Number(planned !== looped);
        expect(definition.properties).toEqual(claim(planned.body.properties));
      }
    }
  });
  await fc.assert(property, { seed: 21, numRuns: 40, endOnFailure: true });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});

it('runs loops and conditions with the values that the stack is given', async () => {
  const disk = google(
    (t) => [t.parameters.zone({}), t.outputs.at({ value: t.fn.expr('properties.zone | upper') })],
    'disk',
  );
  const bundle = await build((t) => {
    t.parameters.zones = { type: 'CommaDelimitedList' };
    t.resources.each = t.fn.statement('for zone in properties["zones"] if zone != "off"');
    t.nest(disk, undefined, { parameters: { zone: t.fn.expr('zone') } }).name = t.str`in-${t.fn.expr('zone')}`;
    t.resources.end = t.fn.statement('endfor');
  });
  const { resources, outputs } = resolve(bundle, { zones: ['a', 'off', 'b'] });
  expect([...resources.keys()]).toEqual(['in-a', 'in-b']);
  expect([...outputs].map(([path, { value }]) => [path, value])).toEqual([
    ['in-a/at', 'A'],
    ['in-b/at', 'B'],
  ]);
});

it('follows a secret through code, variables and attributes, but not through a choice', async () => {
  const { outputs } = resolve(
    await build((t) => {
      t.parameters.password = { noEcho: true };
      t.resources.copy = t.fn.statement('set copy = properties["password"]');
      const user = t.resource('user', 'sqladmin.v1beta4.user', { password: t.ref('password'), host: 'any' });
      t.outputs.code.value = t.fn.expr('properties.password[0:2]');
      t.outputs.variable.value = t.fn.expr('copy');
      t.outputs.attribute.value = t.attr(user, 'password');
      t.outputs.host.value = t.attr(user, 'host');
    }),
  );
  expect([...outputs.values()].filter(({ value }) => isSecret(value)).map(({ name }) => name)).toEqual([
    'code',
    'variable',
    'attribute',
  ]);
  const chosen = await build((t) => {
    t.parameters.password = { noEcho: true };
    t.outputs.state.value = t.join(t.fn.statement('if properties.password'), 'on', t.fn.statement('endif'));
  });
  expect(isSecret(resolve(chosen).outputs.get('state').value)).toBe(false);
});

it('reports an error only where the rehearsal fails or objects', async () => {
  const faults = {
    name: (t) => t.resource('disk', 'compute.v1.disk', { zone: 'a', name: 'Not_Allowed' }),
    zone: (t) => t.resource('zone', 'dns.v1.managedZone', { dnsName: 'a.', name: 'Not_Allowed' }),
    reference: (t) => t.resource('disk', 'compute.v1.disk', { zone: '$(ref.nothing.zone)' }),
  };
  for (const [fault, declare] of Object.entries(faults)) {
    for (const isSkipped of [false, true]) {
      const body = (t) => {
        if (isSkipped) t.resources.begin = t.fn.statement('if 1 > 2');
        declare(t);
        if (isSkipped) t.resources.end = t.fn.statement('endif');
      };
      const notes = [];
      await rehearse(await build(body), {}, (note) => notes.push(note)).catch((error) => notes.push(error));
      const errors = (await validate(google(body))).filter(({ severity }) => severity === 'error');
      expect([fault, errors.length, notes.length]).toEqual(isSkipped ? [fault, 0, 0] : [fault, 1, 1]);
    }
  }
});

it('leaves unknown what Jinja fails on', async () => {
  const bundle = await build(
    (t) => void t.resource('disk', 'compute.v1.disk', { zone: 'a', sizeGb: t.fn.expr('1 | nothing') }),
  );
  expect(readable(resolve(bundle).resources.get('disk').body.properties)).toEqual({
    zone: 'a',
    sizeGb: '${1 | nothing}',
  });
});
