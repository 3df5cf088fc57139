import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromJinja } from '../../../src/providers/google/model/parse-jinja.js';
import { fromYaml } from '../../../src/providers/google/model/yaml.js';
import { roundTrip, text, value } from './samples.js';
import { build, content, errorOf, rendered } from './support.js';

describe('through Jinja and then YAML', () => {
  it('every value and key comes out as it went in, and the file reads back as it was printed', async () => {
    const property = fc.asyncProperty(value, text, async (data, words) => {
      const { body, expected } = roundTrip(data, words);
      const result = await build(body);
      expect(rendered(result, { data }).outputs.all).toEqual(expected);
      expect(fromJinja(result.files['main.jinja'])).toEqual(content(result));
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });

  it("keeps the line break of a file's last value", async () => {
    expect(rendered(await build((t) => t.outputs.script({ value: 'a\nb\n' }))).outputs.script).toBe('a\nb\n');
  });

  it('prints text that looks like Jinja escaped', async () => {
    const result = await build((t) => t.outputs.a({ value: t.str`{{ x }} {${t.fn.env('project')}` }));
    expect(content(result).outputs[0].value).toBe('{{ "{{" }} x }} {{ "{" }}{{ env["project"] }}');
  });

  it('gives a reference its type, and makes text of one that is joined', async () => {
    const result = await build((t) => {
      t.parameters({ size: { type: 'Number', default: 3 }, on: { type: 'Boolean', default: true } });
      t.outputs.all.value = [t.ref('size'), t.str`${t.ref('size')}`, t.str`on=${t.ref('on')}`];
    });
    expect(rendered(result).outputs.all).toEqual([3, '3', 'on=true']);
  });

  it('runs statements within text, in lists and among resources', async () => {
    const result = await build((t) => {
      const { expr, statement } = t.fn;
      t.parameters.zones = { type: 'CommaDelimitedList' };
      t.resources.each = statement('for zone in properties["zones"]');
      t.resource('disk', 'compute.v1.disk', { zone: expr('{{ zone }}') }).name = t.str`disk-${expr('zone')}`;
      t.resources.end = statement('{% endfor %}');
      t.outputs.size.value = t.join(
        statement('if properties.zones'),
        'some',
        statement('else'),
        'none',
        statement('endif'),
      );
      t.outputs.map.value = expr(`{"a": {"b": "}}"}}`);
    });
    expect(rendered(result, { zones: ['a', 'b'] })).toMatchObject({
      resources: [{ name: 'disk-a', properties: { zone: 'a' } }, { name: 'disk-b' }],
      outputs: { size: 'some', map: { a: { b: '}}' } } },
    });
    expect(rendered(result, { zones: [] })).toMatchObject({ resources: [], outputs: { size: 'none' } });
    expect(fromJinja(result.files['main.jinja'])).toEqual(content(result));
  });

  it('fails on an undefined value, and does not leave a blank', async () => {
    const result = await build((t) => t.outputs.a({ value: t.fn.expr('properties["absent"]') }));
    expect(() => rendered(result)).toThrow(/main.jinja cannot be expanded: undefined/);
  });

  it.each(['', 'a }} b', '"open', 'f(1'])('refuses the code %j', async (code) => {
    expect(await errorOf((t) => t.fn.expr(code))).toContain('takes one Jinja expression');
  });

  it('warns of $(ref. in text, which has no escape, unless it names a resource', async () => {
    const { warnings } = await build((t) => {
      t.resource('site', 'storage.v1.bucket');
      t.outputs.all.value = ['$(ref.site.name)', 'echo $(ref.sh)', 'echo $(date)'];
    });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining("'$(ref.sh'"), hint: expect.stringContaining('no escape') },
    ]);
  });
});

it('reads YAML as Python does', () => {
  const yaml = '[010, 089, 1e3, 1.0e+3, 1_000, yes, y, ~, "yes", 1234567890123456789]';
  expect(fromYaml(yaml)).toEqual([8, '089', '1e3', 1000, 1000, true, 'y', null, 'yes', '1234567890123456789']);
});
