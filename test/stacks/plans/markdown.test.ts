import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { renderDiff, renderPlan } from '../../../src/index.js';

const renderer = new MarkdownIt({ html: true, linkify: true });
const empty = { name: 'app', location: 'live', action: 'update', empty: false, changes: [], parameters: [], notes: [] };
const plan = (parts) => ({ ...empty, dataAtRisk: [], retained: [], snapshots: [], access: [], ...parts });
const markdown = (planned) => renderPlan(planned, { format: 'markdown' });
const outsideCode = (text) => renderer.render(text).replace(/<code[^>]*>.*?<\/code>/gs, '');

it.each([
  '<img src=x> @EVIL #1 https://EVIL.example [EVIL](x) **EVIL** | EVIL',
  '` EVIL `` EVIL ```',
  'a\n```\n# EVIL\n````\n~~~\n</details>EVIL',
  'a\r```\rEVIL\\',
])("keeps users' text as text: %j", async (text) => {
  const values = [{ path: text, before: text, after: `${text}\n${text}` }];
  const hostile = plan({
    ...{ name: text, location: text, account: text, region: text, notes: [text] },
    ...{ dataAtRisk: [text], retained: [text], snapshots: [text] },
    changes: [{ stack: '', id: text, type: text, action: 'replace', properties: [text], values, file: text }],
    access: [{ action: 'grant', summary: text }],
    parameters: [{ name: text, after: text, source: text }],
  });
  const failed = { name: text, location: text, outcome: 'failed', problems: [{ message: text }] };
  const comments = [
    await markdown({ stacks: [{ plan: hostile }, failed] }),
    await renderDiff([{ stack: '', kind: 'output', id: text, path: [text], action: 'add', after: text }], {
      format: 'markdown',
    }),
  ];
  for (const comment of comments) {
    expect(renderer.render(comment)).toContain('EVIL');
    expect(outsideCode(comment)).not.toMatch(/EVIL|<img|<a |<h1|<table|`/);
  }
});

const replaced = (count, stack) =>
  Array.from({ length: count }, (_, at) => ({
    ...{ stack, id: `CustomerFiles${at}`, type: 'AWS::S3::Bucket', action: 'replace', properties: [] },
    values: [{ path: 'Properties.BucketName', before: 'é'.repeat(150), after: `new-${at}`, replaces: 'yes' }],
  }));
const risky = (changes) =>
  plan({
    changes,
    dataAtRisk: changes.map(({ stack, id }) => `${stack}/${id}`),
    access: [{ action: 'grant', summary: 'anyone may s3:* on *' }],
  });

it.each([
  [20, 'Data', true],
  [400, 'Data', false],
  [2500, 'Platform/Storage/Customers', false],
])('fits %i replacements in a comment, with all the data at risk', async (count, stack, hasValues) => {
  const comment = await markdown(risky(replaced(count, stack)));
  expect(Buffer.byteLength(comment)).toBeLessThanOrEqual(65_536);
  const quote = /<blockquote>.*<\/blockquote>/s.exec(renderer.render(comment))[0];
  expect(new Set(quote.match(/CustomerFiles\d+/g)).size).toBe(count);
  expect(comment).toContain('anyone may s3:* on *');
  expect([comment.includes('new-1'), comment.includes('left out to fit')]).toEqual([hasValues, !hasValues]);
});

it('shares one comment among the stacks of a set', async () => {
  const stacks = ['One', 'Two', 'Three'].map((name) => ({ plan: { ...risky(replaced(600, name)), name } }));
  const comment = await markdown({ stacks });
  expect(comment.length).toBeLessThanOrEqual(65_536);
  for (const { plan } of stacks) for (const path of plan.dataAtRisk) expect(comment.includes(`\`${path}\``)).toBe(true);
});

it('says so if the names at risk alone are longer than a comment', async () => {
  const comment = await markdown(risky(replaced(4000, 'Data')));
  expect(comment.length).toBeLessThanOrEqual(65_536);
  expect(outsideCode(comment)).toMatch(/4000 stateful resources.*and \d+ more/);
});

it('fits a long diff', async () => {
  const differences = replaced(5000, '').map(({ id }) => ({
    stack: '',
    kind: 'resource',
    id,
    path: [],
    action: 'add',
    after: {},
  }));
  const comment = await renderDiff(differences, { format: 'markdown' });
  expect(comment.length).toBeLessThanOrEqual(65_536);
  expect(outsideCode(comment)).toMatch(/more lines do not fit/);
});

it('colours only the lines that change', async () => {
  const values = [{ path: 'Script', before: '- kept\nold\n', after: '- kept\nnew\n' }];
  const comment = await markdown(
    plan({ changes: [{ stack: '', id: 'A', type: 'T', action: 'modify', properties: [], values }] }),
  );
  expect(comment.match(/^[-+].*/gm).map((line) => line.replace(/ +/, ' '))).toEqual(['- old', '+ new']);
});
