// A plan never shows less than will happen. What happens is worked out here from a small model, with none of the
// product's evaluation, and is then checked against the names in the stack's file.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { resource, written } from '../plans/support.js';
import { setUp } from '../support.js';

const word = fc.constantFrom('red', 'blue');
/** Where a name comes from. `previous` is the stack's first bucket, and `child` the first bucket of its child. */
const source = fc.constantFrom('red', 'blue', 'input', 'mapped', 'previous', 'child');
const bucket = fc.option(
  fc.record({
    source,
    onlyIf: fc.option(word, { freq: 2 }),
    onDelete: fc.constantFrom('Delete', 'Retain'),
    onReplace: fc.constantFrom('Delete', 'Retain'),
  }),
);
const stack = (depth) =>
  fc.record({
    first: fc.constantFrom('red', 'blue', 'input', 'mapped'),
    mapping: fc.record({ red: word, blue: word }),
    buckets: fc.tuple(bucket, bucket),
    passes: fc.constantFrom('red', 'blue', 'input', 'mapped'),
    child: depth === 0 ? fc.constant(null) : fc.option(stack(depth - 1)),
  });

/** Takes a few parts from the second tree, so that most of the first stays as it is. */
function edited(one, other, choose) {
  if (!one || !other || typeof one !== 'object') return choose() ? other : one;
  const entries = Object.entries(one).map(([key, value]) => [key, edited(value, other[key], choose)]);
  return Array.isArray(one) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

const bucketsOf = ({ first, buckets }) =>
  [{ source: first, onlyIf: null, onDelete: 'Delete', onReplace: 'Delete' }, ...buckets].flatMap((each, at) =>
    each ? [{ ...each, id: `B${at}` }] : [],
  );

function templateOf(model) {
  const expression = (from) =>
    ({
      input: { Ref: 'Input' },
      mapped: { 'Fn::FindInMap': ['Words', { Ref: 'Input' }, 'Word'] },
      previous: { Ref: 'B0' },
      child: model.child ? { 'Fn::GetAtt': ['Child', 'Outputs.First'] } : 'none',
    })[from] ?? from;
  const declare = ({ id, source, onlyIf, onDelete, onReplace }) => [
    id,
    resource(
      'S3::Bucket',
      { BucketName: { 'Fn::Join': ['-', [id, expression(source)]] } },
      { Condition: onlyIf ?? undefined, DeletionPolicy: onDelete, UpdateReplacePolicy: onReplace },
    ),
  ];
  const is = (value) => ({ 'Fn::Equals': [{ Ref: 'Input' }, value] });
  const document = {
    Parameters: { Input: { Type: 'String' } },
    Mappings: { Words: { red: { Word: model.mapping.red }, blue: { Word: model.mapping.blue } } },
    Conditions: { red: is('red'), blue: is('blue') },
    Resources: Object.fromEntries(bucketsOf(model).map(declare)),
    Outputs: { First: { Value: { Ref: 'B0' } } },
  };
  return written(
    document,
    model.child ? { Child: [templateOf(model.child), { Input: expression(model.passes) }] } : {},
  );
}

/** The buckets that exist, by path. */
function expected(model, input, prefix = '') {
  const plain = (from) => ({ input, mapped: model.mapping[input] })[from] ?? from;
  const inner = model.child ? expected(model.child, plain(model.passes), `${prefix}Child/`) : {};
  const value = (from) =>
    ({ previous: `B0-${plain(model.first)}`, child: inner[`${prefix}Child/B0`]?.name ?? 'none' })[from] ?? plain(from);
  const own = bucketsOf(model)
    .filter(({ onlyIf }) => (onlyIf ?? input) === input)
    .map((each) => [prefix + each.id, { ...each, name: `${each.id}-${value(each.source)}` }]);
  return { ...inner, ...Object.fromEntries(own) };
}

function storedNames(folder, name) {
  const directory = join(folder, '.sfn-state/stacks');
  const file = readdirSync(directory).find((each) => each.startsWith(`${name}@`));
  const namesIn = ({ resources }, prefix) =>
    resources.flatMap(({ id, physicalId, child }) =>
      child ? namesIn(child, `${prefix + id}/`) : [[prefix + id, physicalId]],
    );
  return Object.fromEntries(namesIn(JSON.parse(readFileSync(join(directory, file), 'utf8')).stack, ''));
}

it('plans every replacement and removal, with its data at risk or retained', async () => {
  const { stacks, folder } = await setUp();
  const seen = { replace: 0, remove: 0, nested: 0, retained: 0 };
  let runs = 0;
  const choices = fc.infiniteStream(fc.constantFrom(true, false, false, false));
  const property = fc.asyncProperty(stack(2), stack(2), choices, word, word, async (first, other, picks, was, is) => {
    const name = `app${runs++}`;
    const second = edited(first, other, () => picks.next().value);
    await stacks.create(name, { file: templateOf(first), parameters: { Input: was } });
    const { plan } = await stacks.update(name, { file: templateOf(second), parameters: { Input: is } });
    const [before, after] = [expected(first, was), expected(second, is)];
    expect(storedNames(folder, name)).toEqual(
      Object.fromEntries(Object.entries(after).map(([path, each]) => [path, each.name])),
    );

    const actions = new Map(plan.changes.map(({ stack, id, action }) => [stack ? `${stack}/${id}` : id, action]));
    for (const [path, old] of Object.entries(before)) {
      const next = after[path];
      const action = next ? (next.name === old.name ? undefined : 'replace') : 'remove';
      const isKept = action !== undefined && (next?.onReplace ?? old.onDelete) === 'Retain';
      expect(actions.get(path) === 'modify' ? undefined : actions.get(path), path).toBe(action);
      expect([plan.dataAtRisk.includes(path), plan.retained.includes(path)], path).toEqual([
        !!action && !isKept,
        isKept,
      ]);
      if (action) seen[action]++;
      if (action && path.startsWith('Child/Child/')) seen.nested++;
      if (isKept) seen.retained++;
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 40 });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});
