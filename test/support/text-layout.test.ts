import { expect, it } from 'vitest';
import { table, widthOf, wrapped } from '../../src/support/text-layout.js';
import { pixelWidth } from '../../src/tools/graph/layout.js';
import { project, sfn, templateFile } from '../helpers/project.js';

it.for([
  ['jobs', 4],
  ['注文キュー', 10],
  ['한글', 4],
  ['ｶﾅ', 2],
  ['𠮷', 2],
  ['cafe\u0301', 4],
  ['✅', 2],
  ['👩🏽‍💻', 2],
  ['🇯🇵', 2],
  ['\x1b[31m→\x1b[39m', 1],
])('measures %s as %i columns, in text and in graphs', ([text, columns]) => {
  expect(widthOf(text)).toBe(columns);
  expect(pixelWidth(text, 13)).toBe(pixelWidth('x'.repeat(columns), 13));
});

it('aligns and wraps by those columns', () => {
  const rows = ['注文', 'e\u0301', '🚀'].map((name) => [name, '|']);
  expect(table(rows)).toEqual(['注文  |', 'e\u0301     |', '🚀    |']);
  expect(wrapped(['注文', '一覧'], ' ', '', 8)).toEqual(['注文', '    一覧']);
});

it('underlines the place of a finding after wide text', async () => {
  const main = templateFile("/* 注文 */ t.dynamic('sqs_queue', 'jobs', { queueName: t.ref('gone') });");
  const { stderr } = await sfn(project({ 'sparkleformation/main.ts': main }), ['validate', 'main']);
  const [, line, lead] = /│ (.*注文.*)\n *│ ( *)\^/.exec(stderr);
  expect(line.replace('注文', '1234').slice(lead.length)).toMatch(/^('gone'|queueName|ref\()/);
});
