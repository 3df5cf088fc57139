import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseDocument, readDocument } from '../../src/files/document.js';
import { lenientLexer } from '../../src/files/yaml-lexer.js';
import { CLOUDFORMATION_YAML } from '../../src/providers/aws/model/yaml.js';

const folder = mkdtempSync(join(tmpdir(), 'sfn-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
const read = async (text, file = 'a.yaml') => (await parseDocument(text, file)).value;

describe('files as people save them', () => {
  const encodings = {
    'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  };
  const texts = { 'a.YAML': '---\na: |\n  é\n  b\n', 'a.JSON': '{\n"a": "é\nb\\n"}', '.sfn': '{"a": "é\\nb\\n"}' };

  it.each(Object.entries(encodings))('reads %s', async (_, encode) => {
    for (const [name, text] of Object.entries(texts)) {
      expect((await readDocument(saved(name, encode(text)))).value).toEqual({ a: 'é\nb\n' });
    }
  });

  it.each(['a.json', 'a.yaml', '.sfn'])('gives null for an empty %s', async (name) => {
    expect((await readDocument(saved(name, ''))).value).toBeNull();
  });

  it('goes by the content where the extension is wrong', async () => {
    expect(await read('a: 1', 'a.json')).toEqual({ a: 1 });
    expect(await read('{\n\t// note\n\t"a": 1\n}', 'a.yaml')).toEqual({ a: 1 });
    expect(await read('{ a: 1 }', 'a.template')).toEqual({ a: 1 });
  });

  it('says why a file cannot be read', async () => {
    await expect(readDocument(join(folder, 'none'))).rejects.toThrow('no such file');
    await expect(readDocument(folder)).rejects.toThrow('it is a folder');
    await expect(readDocument(saved('l.yaml', Buffer.from('a: 1\nb: é', 'latin1')))).rejects.toThrow(
      /UTF-8.*l.yaml:2/s,
    );
  });
});

describe('YAML', () => {
  it.each(['012345678901', '012345670123', 'N', 'y', '2012-10-17', '5.70', '12:30', '12345678901234567890', '0x1F'])(
    'keeps a bare %s as text',
    async (word) => expect(await read(`${word}: ${word}`)).toEqual({ [word]: word }),
  );

  it('reads numbers, booleans and null', async () => {
    const value = await read('[1, -2.5, yes, Off, "OFF", ~, !!str 3, !!int "4"]');
    expect(value).toEqual([1, -2.5, true, false, 'OFF', null, '3', 4]);
  });

  it('keeps keys as typed, unless they are read as CloudFormation does', async () => {
    expect(await read('{ yes: 1, Off: 2, null: 3 }')).toEqual({ yes: 1, Off: 2, null: 3 });
    const { value } = await parseDocument('{ yes: 1, Off: 2 }', 'a.yaml', { booleanKeys: true });
    expect(value).toEqual({ true: 1, false: 2 });
  });

  it('expands short tags only where a provider defines them', async () => {
    const text = '- !GetAtt C.Outputs.Url\n- !Ref 12\n- !If [a, !Condition b]\n- !GetAZs\n';
    await expect(read(text)).rejects.toThrow('an unknown tag');
    expect((await parseDocument(text, 'a.yaml', CLOUDFORMATION_YAML)).value).toEqual([
      { 'Fn::GetAtt': ['C', 'Outputs.Url'] },
      { Ref: '12' },
      { 'Fn::If': ['a', { Condition: 'b' }] },
      { 'Fn::GetAZs': '' },
    ]);
  });

  it('copies aliases and merges', async () => {
    const value = await read('a: &x { p: [1], q: 2 }\nb: *x\nc:\n  q: 3\n  <<: *x\n');
    expect(value).toEqual({ a: { p: [1], q: 2 }, b: { p: [1], q: 2 }, c: { p: [1], q: 3 } });
    expect(value.b.p).not.toBe(value.a.p);
  });

  it.each([
    ["a:\n  b: [\n  'x',\n 'y'\n]\n  c: 1\n", { a: { b: ['x', 'y'], c: 1 } }],
    ['a:\n  b: "x\ny"\n  c: 1\n', { a: { b: 'x y', c: 1 } }],
    ["a: 'x'#note\n", { a: 'x' }],
    ['a: |\n  x', { a: 'x' }],
    ['a: |\n  x\n', { a: 'x\n' }],
  ])('reads %j as CloudFormation does', async (text, value) => expect(await read(text)).toEqual(value));

  it('allows an empty document after the first', async () => expect(await read('a: 1\n---\n')).toEqual({ a: 1 }));
});

describe('JSON', () => {
  it('reads comments, trailing commas and strings of several lines', async () => {
    const text = '/* " */ { "a": "[f(\n\t\'//\')]", // "\n "b": [1,], }';
    expect(await read(text, 'a.json')).toEqual({ a: "[f(\n\t'//')]", b: [1] });
  });

  it('does not round a long number', async () => {
    expect(await read('[12345678901234567891, 1.5]', 'a.json')).toEqual(['12345678901234567891', 1.5]);
  });
});

it.each(['a.json', 'a.yaml'])('keeps __proto__ as data in %s', async (file) => {
  expect(JSON.stringify(await read('{"__proto__": {"a": 1}}', file))).toBe('{"__proto__":{"a":1}}');
});

it.each([
  ['a.yaml', 'a: 1\n---\nb: hunter2', /second.*a.yaml:2/s],
  ['a.json', '{}\n{"b": "hunter2"}', /second.*a.json:2/s],
  ['a.yaml', 'a:\n\tb: hunter2', /tab.*a.yaml:2/s],
  ['a.yaml', 'a:\n  b: 1\n\tc: hunter2', /tab.*a.yaml:3/s],
  ['a.yaml', 'a: 1\nb: *hunter2', /alias.*a.yaml:2/s],
  ['a.yaml', 'a: &x [*x]', /alias.*a.yaml:1/s],
  ['a.yaml', 'a: !hunter2', /tag.*a.yaml:1/s],
  ['a.yaml', 'a: |hunter2', /YAML.*a.yaml:1/s],
  ['a.yaml', 'a: {{hunter2}}', /key must be text.*a.yaml:1/s],
  ['a.json', '{\n"a": hunter2}', /double quotes.*a.json:2/s],
  ['a.json', '{\n"a": "hunter2,\n"b": 1}', /never closed.*a.json:2/s],
])('reports the line and no value: %s %j', async (file, text, message) => {
  const error = await read(text, file).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hunter2');
});

describe('limits', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

  it.each(['a.json', 'a.yaml'])('reads 200 levels and no more in %s', async (file) => {
    expect(JSON.stringify(await read(nested(200), file))).toBe(nested(200));
    await expect(read(nested(201), file)).rejects.toThrow('200 levels');
    await expect(read(nested(100_000), file)).rejects.toThrow('200 levels');
  });

  it('refuses aliases that expand too far', async () => {
    const levels = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);
    await expect(read(['a0: &a0 x', ...levels].join('\n'))).rejects.toThrow('20 MB');
    await expect(read(`a: &a ${nested(150)}\nb: ${'['.repeat(60)}*a${']'.repeat(60)}`)).rejects.toThrow('200 levels');
  });

  it('refuses a file over 20 MB', async () => {
    const file = saved('big.json', '');
    truncateSync(file, 20 * 1024 * 1024 + 1);
    await expect(readDocument(file)).rejects.toThrow('20 MB');
  });
});

it('knows where each value is, and what each comment is about', async () => {
  const document = await parseDocument(
    '# top\na:\n  - 1 # one\n  - b: !Ref x\n    # c\n    c: |\n      # text\n# end',
    'a.yaml',
    CLOUDFORMATION_YAML,
  );
  expect(document.placeOf(['a', '1', 'c'])).toEqual({ file: 'a.yaml', line: 6, column: 5 });
  expect(document.placeOf(['a', '1', 'b', 'Ref', 'none']).line).toBe(4);
  expect(document.comments()).toEqual([
    { text: ' top', path: ['a'], trailing: false },
    { text: ' one', path: ['a', '0'], trailing: true },
    { text: ' c', path: ['a', '1', 'c'], trailing: false },
    { text: ' end', path: [], trailing: false },
  ]);
});

it.each([
  ['a.yaml', 'a: { x: hunter2 }\nb: 2\na: { y: 1 }'],
  ['a.json', '{"a": {"x": "hunter2"},\n"b": 2,\n"a": {"y": 1}}'],
])('takes the last of duplicate keys in %s, and warns with both lines', async (file, text) => {
  const { value, warnings, placeOf } = await parseDocument(text, file);
  expect(value).toEqual({ a: { y: 1 }, b: 2 });
  expect(placeOf(['a', 'y']).line).toBe(3);
  expect(warnings).toMatchObject([
    { message: expect.stringContaining("'a'"), place: { line: 3 }, related: [{ line: 1 }] },
  ]);
  expect(JSON.stringify(warnings)).not.toContain('hunter2');
});

describe('a YAML file that is composed in batches', () => {
  const many = (line) => Array.from({ length: 700 }, (_, index) => line(index)).join('');
  const text = `# top\nfirst: &x [1]\nmap:\n${many((n) => `  # about ${n}\n  k${n}: # why\n    - *x\n    - |\n      t\n  e${n}:\n\n`)}list:\n${many((n) => `- a: ${n}\n  b: x\n  c: y\n  d: z\n# note\n-\n`)}flow: {\n${many((n) => `  k${n}: [${n}, { a: b }],\n`)} }\n`;

  it('reads as the library reads it whole, with every place', async () => {
    const { value, placeOf } = await parseDocument(text, 'a.yaml');
    expect(JSON.stringify(value)).toBe(JSON.stringify(parse(text, { maxAliasCount: -1 })));
    expect(placeOf(['map', 'k300']).line).toBe(5 + 300 * 7);
  });

  it('reports an error in a batch at its line', async () => {
    await expect(read(text.replace('  e300:', '  e300: @'))).rejects.toThrow(`a.yaml:${9 + 300 * 7}`);
  });
});

it("fails loudly if the private members of yaml's lexer change", () => {
  expect(() => lenientLexer({ indentNext: 0 })).toThrow('has changed its lexer');
});

it.each([
  ['```json\n{ "a": 1 }\n```\n', /Markdown code fence\n.*:1/],
  ['a: 1\nb:\u00a02\n', /no-break space\n.*:2/],
])('names what came along when %j was pasted', async (text, message) => {
  await expect(parseDocument(text, 'pasted.yaml')).rejects.toThrow(message);
});
