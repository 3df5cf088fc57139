import { expect, it } from 'vitest';
import { renderPlan } from '../../src/index.js';
import { printable, printableJson } from '../../src/support/printable.js';
import { setUp, taking } from '../stacks/support.js';

it('spells out every character that controls, reorders or hides text', () => {
  const all = Array.from({ length: 0x2100 }, (_, code) => String.fromCodePoint(code)).join('');
  expect(printable(all)).not.toMatch(/[^\P{Cc}\n\t]|[\p{Bidi_Control}\p{Zl}\p{Zp}]/u);
  expect(printable('a\x1b\u202e\u200b\u{e0041}b')).toBe('a\\x1b\\u202e\\u200b\\udb40\\udc41b');
  expect(printable('é می\u200cخواهم 👩\u200d💻\n\t')).toBe('é می\u200cخواهم 👩\u200d💻\n\t');
});

it('keeps the value of JSON', () => {
  const value = { 'a\u202e': '\\\u2066\x9b\u{e0041}' };
  const text = printableJson(JSON.stringify(value));
  expect([JSON.parse(text), text]).toEqual([value, expect.stringMatching(/^[ -~]*$/)]);
});

it.each(['text', 'markdown'])('reaches a plan as %s', async (format) => {
  const { stacks } = await setUp();
  await stacks.create('app', { file: taking({ label: { default: 'one' } }) });
  const plan = await stacks.plan('app', { parameters: { Label: 'x\u202egnp.exe' }, tags: { 'k\u202e': 'v\u202e' } });
  const text = await renderPlan(plan, { format });
  expect([text.includes('x\\u202egnp.exe'), text.includes('\u202e')]).toEqual([true, false]);
});
