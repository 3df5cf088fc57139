import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseDocument } from '../../src/files/document.js';
import { toYaml } from '../../src/files/print-yaml.js';

const pieces = [
  ...'\n\n \t#:-"\'\\|>!&*?%@`{}[],~=.01aeyN\r\0\x85\u2028\ufeff\ud800é',
  '---',
  '<<',
  'no',
  '__proto__',
  '😀',
];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    text,
    fc.jsonValue({ maxDepth: 1 }),
    fc.array(tie('json'), { maxLength: 4 }),
    fc.dictionary(text, tie('json'), { maxKeys: 4 }),
  ),
}));

it('gives any JSON document back, to our reader and under YAML 1.1 and 1.2', async () => {
  await fc.assert(
    fc.asyncProperty(json, async (value) => {
      const expected = JSON.stringify(value);
      const yaml = toYaml(JSON.parse(expected));
      expect(JSON.stringify((await parseDocument(yaml, 'a.yaml')).value)).toBe(expected);
      expect(JSON.stringify(parse(yaml, { version: '1.2' }))).toBe(expected);
      // The library's 1.1 mode merges at a '<<' key even in quotes.
      if (!expected.includes('"<<":')) expect(JSON.stringify(parse(yaml, { version: '1.1' }))).toBe(expected);
    }),
    { seed: 7, numRuns: 1000 },
  );
});

it.each(['012345678901', '012345670123', 'OFF', 'N', '2012-10-17', '5.70', '12:30', '=', '<<', '', '*', '1e3'])(
  'quotes %j as a key and as a value',
  (word) => expect(toYaml({ [word]: word })).toBe(`"${word}": "${word}"\n`),
);

it('writes an object twice rather than as an alias', () => {
  const shared = { a: [1] };
  expect(toYaml([shared, shared])).toBe('- a:\n    - 1\n- a:\n    - 1\n');
});

it('writes scripts as literal blocks and never folds a line', () => {
  const long = 'word '.repeat(60).trim();
  expect(toYaml({ script: '#!/bin/sh\n\n  ls\n', long })).toBe(`script: |\n  #!/bin/sh\n\n    ls\nlong: ${long}\n`);
});

it('writes a key that is too long to be implicit', () => {
  const value = [{ ['k'.repeat(2000)]: { a: 1 }, b: 2 }];
  expect(parse(toYaml(value))).toEqual(value);
});
