import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { embed, parse, print, tryParse } from '../../../src/providers/azure/model/expression/index.js';

const awkward = fc.string({ unit: fc.constantFrom(...'[]\'"(),. \na1\\é') });
const name = fc.stringMatching(/^[a-zA-Z_][a-zA-Z0-9_]{0,6}$/);
const { node } = fc.letrec((tie) => ({
  call: fc.record({
    kind: fc.constant('call'),
    name: fc.array(name, { minLength: 1, maxLength: 2 }).map((parts) => parts.join('.')),
    args: fc.array(tie('node'), { maxLength: 3 }),
  }),
  node: fc.oneof(
    { maxDepth: 4 },
    fc.record({ kind: fc.constant('string'), value: awkward }),
    fc.record({ kind: fc.constant('number'), text: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String) }),
    tie('call'),
    fc.record({ kind: fc.constant('member'), of: tie('node'), name }),
    fc.record({ kind: fc.constant('index'), of: tie('node'), index: tie('node') }),
  ),
}));

describe('ARM expressions', () => {
  it('survive being written and read, and being read and written', () => {
    const survives = (tree) => {
      const written = embed(tree);
      expect(parse(written)).toEqual(tree);
      expect(embed(parse(written))).toBe(written);
    };
    fc.assert(fc.property(node, survives), { seed: 11, numRuns: 500 });
  });

  it('are read across lines and spaces', () => {
    expect(print(parse("[ concat (\n 'it''s' ,\tf( ) . a [ -1 ] ) ]"))).toBe("concat('it''s', f().a[-1])");
  });

  it.each([
    ['[[a]', '[a]'],
    ['[[a', '[[a'],
    ['[a] b', '[a] b'],
    [' [a]', ' [a]'],
  ])('take %j for the text %j', (written, value) => {
    expect(parse(written)).toEqual({ kind: 'string', value });
  });

  it.each(['[]', '[f]', '[f(]', "[f('a)]", '[f(1,)]', '[f() g()]', '[f(1.5)]', '[f("a")]', `[${'f('.repeat(9999)}]`])(
    'refuse bad syntax (%#)',
    (written) => {
      expect(() => parse(written)).toThrow(/needs .* at character \d+/);
      expect(tryParse(written)).toBeUndefined();
    },
  );
});
