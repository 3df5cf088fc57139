import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { hasJudge } from '../../helpers/has-judge.js';
import { checkout } from '../../helpers/project.js';
import { printed } from './support.js';

const GOPATH = '/usr/share/gocode';
const SOURCE = join(checkout, 'test/providers/terraform/judges/evaluate.go');

/** HCL's value for each expression. The judge is compiled once for each version of its source. */
function evaluate(expressions, variables) {
  const digest = createHash('sha256').update(readFileSync(SOURCE)).digest('hex').slice(0, 12);
  const judge = join(checkout, `node_modules/.cache/hcl-judge-${digest}`);
  if (!existsSync(judge)) {
    const env = { ...process.env, GOPATH, GO111MODULE: 'off', GOPROXY: 'off' };
    execFileSync('/usr/bin/go', ['build', '-o', `${judge}.${process.pid}`, SOURCE], { env });
    renameSync(`${judge}.${process.pid}`, judge);
  }
  return JSON.parse(
    execFileSync(judge, { input: JSON.stringify({ expressions, variables }), encoding: 'utf8', maxBuffer: Infinity }),
  );
}

const awkward = ['$', '%', '{', '}', '${', '%{', '$${', '~', '"', '\\', '\\n', '\n', '\r', '\t', '\b', '\f', '\0'];
const text = fc
  .array(fc.constantFrom(...awkward, ' ', 'a', 'var.text', '#', '//', 'é', '😀', '\u2028', '\ufeff'), { maxLength: 6 })
  .map((pieces) => pieces.join(''));

const SCOPE = {
  var: { text: '${var.size}', size: 3, settings: { 'a.b': ['x', { '${k}': 'deep' }] } },
  acme_disk: {
    Kept: { id: 'd-1', links: [{ url: 'u' }] },
    many: [{ id: 'm0' }, { id: 'm1' }],
    keyed: { 'e u': { id: 'k' } },
  },
  data: { acme_zone: { home: { name: 'z' } } },
  local: { team: 'ops' },
  module: { child: { out: 'o' } },
};

/** Each case is how to write a value with `t`, and what it must come to. */
const scalarReference = fc.constantFrom(
  { make: (t) => t.ref('text'), value: '${var.size}' },
  { make: (t) => t.ref('size'), value: 3 },
  { make: (t) => t.ref('settings')['a.b'][1]['${k}'], value: 'deep' },
  { make: (t) => t.ref('disk'), value: 'd-1' },
  { make: (t) => t.attr('disk', 'links.0.url'), value: 'u' },
  { make: (t) => t.fn.expr('"${acme_disk.disk.id} acme_disk.disk" # why'), value: 'd-1 acme_disk.disk' },
  { make: (t) => t.ref('many')[1].id, value: 'm1' },
  { make: (t) => t.attr('many', 'id')[0], value: 'm0' },
  { make: (t) => t.attr('keyed', '["e u"].id'), value: 'k' },
  { make: (t) => t.attr('keyed', 'id')['e u'], value: 'k' },
  { make: (t) => t.attr(t.data.acme_zone.home, 'name'), value: 'z' },
  { make: (t) => t.ref('team'), value: 'ops' },
  { make: (t) => t.stackOutput('child', 'out'), value: 'o' },
  { make: (t) => t.fn.not(t.fn.or(true, t.fn.equals(t.fn.expr('1 + 2'), 4))), value: false },
);
const plain = (arbitrary) => arbitrary.map((value) => ({ make: () => value, value }));
const { anything } = fc.letrec((tie) => ({
  part: fc.oneof({ maxDepth: 3 }, plain(text), plain(text), scalarReference, tie('joined')),
  joined: fc.array(tie('part'), { maxLength: 4 }).map((parts) => ({
    make: (t) => t.join(...parts.map(({ make }) => make(t))),
    value: parts.map(({ value }) => value).join(''),
  })),
  anything: fc.oneof(
    { maxDepth: 3 },
    tie('part'),
    tie('joined'),
    plain(fc.constantFrom(null, true, -1.5, 1e21, 1e-7)),
    fc.array(fc.tuple(text, tie('anything')), { maxLength: 3 }).map((entries) => ({
      make: (t) => Object.fromEntries(entries.map(([key, { make }]) => [key, make(t)])),
      value: Object.fromEntries(entries.map(([key, { value }]) => [key, value])),
    })),
    // Within a call, the same value is written in native syntax.
    tie('anything').map(({ make, value }) => ({ make: (t) => t.fn.concat([make(t)], []), value: [value] })),
  ),
}));

describe.skipIf(!hasJudge('hcl'))("judged by HashiCorp's HCL", () => {
  it('refuses text that is not escaped', () => {
    expect(evaluate(['${aws:username}', '$${a}'], SCOPE)).toEqual([{ error: expect.any(String) }, { value: '${a}' }]);
  }, 600_000);

  it('reads random texts, keys and references back as they were meant', async () => {
    const cases = fc.sample(anything, { seed: 17, numRuns: Number(process.env.HCL_CASES ?? 2000) });
    const { output } = await printed((t) => {
      t.parameters = { text: {}, size: { type: 'Number' }, settings: { type: 'Object' } };
      t.keepName(t.resource('disk', 'acme_disk'), 'Kept');
      t.resource('many', 'acme_disk', { count: 2 });
      t.resource('keyed', 'acme_disk', { forEach: ['e u'] });
      t.data.acme_zone.home = {};
      t.locals.team = 'ops';
      t.module.child.source = './child';
      t.outputs.all.value = cases.map(({ make }) => make(t));
    });
    const results = evaluate(output.all.value, SCOPE);
    for (const [index, { value }] of cases.entries()) {
      expect(results[index], JSON.stringify(output.all.value[index])).toEqual({ value });
    }
  }, 600_000);
});
