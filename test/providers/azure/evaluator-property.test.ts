// Whatever a check or a plan claims to know of a template is what the rehearsal makes of it.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Inventory as CheckedResources, knownPieces } from '../../../src/providers/azure/checks/inventory.js';
import { Inventory, isCertain } from '../../../src/providers/azure/driver/plans/inventory.js';
import { isMark, isSecret, placeholder, splitAtMarks } from '../../../src/values/marks.js';
import { planned, rehearse } from './support.js';

const call = (name: string, ...args) =>
  fc.tuple(...args.map((arg) => (typeof arg === 'string' ? fc.constant(arg) : arg))).map((all) => `${name}(${all})`);
const oneOf = (...sources: string[]) => fc.constantFrom(...sources);

/** Well-typed expressions. Those that `late` adds are read from deployed resources. */
function expressions(late: boolean) {
  return fc.letrec((of) => {
    const kind = (leaves, ...calls) => fc.oneof({ maxDepth: 3, depthIdentifier: 'all' }, leaves, leaves, ...calls);
    const [text, int, bool, list, object] = ['text', 'int', 'bool', 'list', 'object'].map((name) => of(name));
    const x = "lambdaVariables('x')";
    const state = ["reference('base').size", "reference('base').madeByAzure", "reference('kid').outputs.echo.value"];
    return {
      text: kind(
        oneOf(
          ...["'a'", "'Bc'", "''", "parameters('text')", "parameters('open')", "variables('text')"],
          ...['resourceGroup().location', 'resourceGroup().name', 'deployment().name', ...(late ? state : [])],
        ),
        call('concat', text, fc.oneof(text, int, bool)),
        call('format', oneOf("'{{0}}{0}'", "'{1}-{0}'", "'{0,3}{1}'"), fc.oneof(text, bool), fc.oneof(text, int)),
        ...['toUpper', 'base64', 'uniqueString', 'trim', 'my.twice'].map((name) => call(name, text)),
        call('take', text, int),
        call('replace', text, "'a'", text),
        call('if', bool, text, text),
        call('join', list, "'-'"),
        call('string', fc.oneof(int, bool, object)),
        call('coalesce', "parameters('absent')", call('tryGet', object, "'a'"), text),
        call('coalesce', call('first', list), text),
        call('reduce', list, text, `lambda('x', 'y', concat(${x}, lambdaVariables('y')))`),
      ),
      int: kind(
        oneOf('0', '2', "parameters('int')"),
        call('add', int, int),
        call('length', fc.oneof(text, list, object)),
        call('if', bool, int, int),
      ),
      bool: kind(
        oneOf('true()', 'false()', "parameters('bool')"),
        call('equals', text, text),
        call('and', bool, bool),
        call('or', bool, bool),
        call('not', bool),
        call('empty', fc.oneof(text, list, object)),
        call('contains', fc.oneof(text, list, object), text),
        call('less', int, int),
      ),
      list: kind(
        oneOf('createArray()', "variables('looped')", "parameters('list')"),
        call('createArray', text, text),
        call('concat', list, list),
        call('union', list, list),
        call('skip', list, int),
        call('split', text, "'a'"),
        call('objectKeys', object),
        call('map', list, call('lambda', "'x'", call('concat', x, text))),
        call('filter', list, call('lambda', "'x'", call('equals', x, text))),
      ),
      object: kind(
        oneOf('createObject()', "variables('object')"),
        call('createObject', fc.oneof(oneOf("'a'"), text), text),
        call('union', object, object),
        call('shallowMerge', call('createArray', object, object)),
        call('toObject', list, `lambda('x', ${x})`),
        call('if', bool, object, object),
      ),
    };
  });
}

const [early, late] = [expressions(false), expressions(true)];
const written = (source) => source.map((text) => `[${text}]`);
const anything = written(fc.oneof(late.text, late.text, late.int, late.bool, late.list, late.object));
const TYPE = 'Test.Things/things';
const GIVEN = { text: 'Ta', int: 1, bool: true, list: ['a', 'b'], open: 'o' };

const common = {
  languageVersion: '2.0',
  functions: [
    {
      namespace: 'my',
      members: { twice: { parameters: [{ name: 't' }], output: { value: "[format('{0}{0}', parameters('t'))]" } } },
    },
  ],
  variables: {
    text: "[concat(parameters('text'), 'v')]",
    object: { a: "[parameters('open')]", b: 'b' },
    copy: [{ name: 'looped', count: 2, input: "[concat('a', copyIndex('looped'))]" }],
  },
};

const templates = fc
  .record({
    name: early.text,
    condition: written(early.bool),
    count: early.int,
    handed: written(early.text),
    echo: written(early.text),
    values: fc.array(anything, { minLength: 4, maxLength: 4 }),
  })
  .map(({ name, condition, count, handed, echo, values }) => {
    const parameters = {
      text: { type: 'string' },
      open: { type: 'string', defaultValue: 'default' },
      int: { type: 'int', defaultValue: 3 },
      bool: { type: 'bool', defaultValue: false },
      list: { type: 'array', defaultValue: [] },
      absent: { type: 'string', nullable: true },
    };
    const inner = { type: TYPE, name: 'inner', properties: { echo } };
    const template = { ...common, parameters, resources: { inner }, outputs: { echo: { value: echo } } };
    const copy = [{ name: 'items', count: `[min(${count}, 2)]`, input: "[copyIndex('items', 1)]" }];
    return {
      ...{ ...common, parameters },
      resources: {
        base: { type: TYPE, name: 'base', properties: { size: handed } },
        kid: {
          type: 'Microsoft.Resources/deployments',
          name: 'kid',
          properties: { template, parameters: { text: { value: handed } } },
        },
        named: {
          type: TYPE,
          name: `[concat('n', replace(${name}, '/', ''))]`,
          condition,
          properties: { values, copy },
        },
        plain: { type: TYPE, name: `[concat('p', toLower(${name}), 'q')]`, condition: `[not(contains(${name}, '/'))]` },
        looped: { type: TYPE, name: "[concat('l', copyIndex())]", copy: { name: 'all', count: copy[0].count } },
      },
      outputs: Object.fromEntries(values.map((value, index) => [`o${index}`, { value }])),
    };
  });

const patternOf = (pieces: string[]) =>
  new RegExp(`^${pieces.map((piece) => piece.replace(/[^\w]/g, '\\$&')).join('.*')}$`, 's');

/** The claim, with each unknown part filled in if the actual value fits it. */
function filledIn(claim, actual) {
  if (isMark(claim)) return actual;
  if (typeof claim === 'string') {
    const known = splitAtMarks(claim).filter((_, index) => index % 2 === 0);
    return typeof actual === 'string' && patternOf(known).test(actual) ? actual : claim;
  }
  if (typeof claim !== 'object' || claim === null) return claim;
  if (Array.isArray(claim)) return claim.map((item, index) => filledIn(item, actual?.[index]));
  return Object.fromEntries(Object.entries(claim).map(([key, item]) => [key, filledIn(item, actual?.[key])]));
}

const flat = ({ resources }) => resources.flatMap((each) => [each, ...(each.child ? flat(each.child) : [])]);

it('a plan, the driver and the checks claim nothing that the rehearsal contradicts', async () => {
  let knownOutputs = 0;
  const property = fc.asyncProperty(templates, async (template) => {
    const rehearsed = await rehearse(template, GIVEN);
    const made = flat(rehearsed).filter(({ type }) => type === TYPE);

    const plan = planned(template, { ...GIVEN, open: placeholder('open') });
    for (const [name, actual] of Object.entries(rehearsed.outputs)) {
      expect(filledIn(plan.output(name), actual)).toEqual(actual);
      if (!isMark(plan.output(name))) knownOutputs++;
    }
    for (const { body, type } of plan.resources().filter(({ body }) => !body.condition && !body.copy)) {
      const twin = made.find(({ definition }) => filledIn(body.name, definition.name) === definition.name);
      if (type === TYPE) expect(filledIn(body, twin?.definition)).toEqual(twin?.definition);
    }

    const parameters = Object.fromEntries(Object.entries(GIVEN).map(([name, value]) => [name, { value }]));
    const settings = { subscription: '00000000-0000-0000-0000-000000000000', resourceGroup: 'local' };
    const declared = new Inventory(settings as never, template, { properties: { parameters } } as never);
    const candidates = made.map(({ physicalId }) => declared.candidatesFor(physicalId));
    expect(candidates).not.toContainEqual([]);
    expect(candidates.flat()).toEqual(expect.arrayContaining(declared.all.filter(isCertain)));

    const plain = made.find(({ id }) => id.startsWith('p'));
    const pieces = knownPieces(new CheckedResources(template).items.find(({ path }) => path[1] === 'plain').name);
    // The checks write a hash as letters.
    if (plain) expect(plain.id).toMatch(patternOf(pieces.flatMap((piece) => piece.split(/a{13,}/))));
  });
  await fc.assert(property, { seed: 21, numRuns: Number(process.env.SFN_TEST_RUNS ?? 80) });
  expect(knownOutputs).toBeGreaterThan(100);
});

it('an output that changes with a secret is marked as secret', async () => {
  const property = fc.asyncProperty(templates, async (template) => {
    const [one, other] = await Promise.all(['a', 'other'].map((open) => rehearse(template, { ...GIVEN, open })));
    const document = { ...template, parameters: { ...template.parameters, open: { type: 'securestring' } } };
    const plan = planned(document, GIVEN);
    for (const name of Object.keys(one.outputs)) {
      // What a secret only chooses between is not made from it.
      const sources = [template.outputs[name], template.resources.kid.properties].map((part) => JSON.stringify(part));
      if (!sources.join().includes('if(') && !isSecret(plan.output(name)))
        expect(one.outputs[name]).toEqual(other.outputs[name]);
    }
  });
  await fc.assert(property, { seed: 22, numRuns: Number(process.env.SFN_TEST_RUNS ?? 40) });
});
