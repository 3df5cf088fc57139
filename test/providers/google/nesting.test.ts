import { describe, expect, it } from 'vitest';
import { build, content, errorOf, google, rendered } from './support.js';

const BUCKET = 'storage.v1.bucket';
const store = (config = {}) =>
  google((t) => t.outputs.link({ value: t.ref(t.dynamic('v1_bucket', 'myDBJobs', config)) }), 'store');
const names = (result, file?) => content(result, file).resources.map(({ name }) => name);

describe('names', () => {
  const twice = (config?) => (t) => {
    t.nest(store(config), 'a');
    t.nest(store(config), 'b');
  };

  it('refuses two resources of one name anywhere, and suggests sparkleUnique', async () => {
    expect(await errorOf(twice())).toMatch(/storeA\/myDBJobsV1Bucket and storeB\/myDBJobsV1Bucket.*sparkleUnique/s);
  });

  it('derives unique names from the stack and the path, for good', async () => {
    const namesIn = async (stackName: string) => {
      const result = await build(twice({ sparkleUnique: true }), { stackName });
      const [name] = names(result, 'main-storeA.jinja');
      expect(content(result, 'main-storeA.jinja')).toEqual({
        resources: [{ name, type: BUCKET }],
        outputs: [{ name: 'link', value: `$(ref.${name}.selfLink)` }],
      });
      return [name, ...names(result, 'main-storeB.jinja')];
    };
    const all = [...(await namesIn('shop')), ...(await namesIn('blog'))];
    expect(new Set(all).size).toBe(4);
    expect(all[0]).toBe('my-db-jobs-v1-bucket-dzjcbnlqtc');
  });

  it('lets a stack, or the root, give way to a resource of its name', async () => {
    const result = await build((t) => {
      t.resource('main', BUCKET);
      const child = t.nest(
        google((c) => c.outputs.id({ value: c.ref(c.resource('network', 'compute.v1.network')) }), 'network'),
      );
      t.outputs.id.value = t.stackOutput(child, 'id');
    });
    expect(content(result).outputs[0].value).toBe('$(ref.main--network.id)');
    expect(result.document.config.content.outputs[0].value).toBe('$(ref.main--root.id)');
  });

  it('does not rename a stack whose resources may be named after it', async () => {
    const named = google((c) => c.resource('disk', BUCKET, { name: c.fn.env('name') }), 'disk');
    expect(await errorOf((t) => t.nest(named))).toContain("named 'disk'");
  });

  it('gives two grandchildren of one name their own files and names', async () => {
    const branch = (name) => google((t) => t.nest(store({ sparkleUnique: true })), name);
    const result = await build((t) => [t.nest(branch('left')), t.nest(branch('right'))]);
    expect(content(result, 'main-left.jinja').resources).toEqual([{ name: 'store', type: 'main-left-store.jinja' }]);
    expect(content(result, 'main-right.jinja').resources).toEqual([
      { name: 'main--right--store', type: 'main-right-store.jinja' },
    ]);
  });

  it('uses a computed name wherever the resource is meant', async () => {
    const result = await build((t) => {
      t.parameters.site = {};
      t.resource('a', BUCKET).name = t.ref('site');
      t.dependsOn(t.resource('b', BUCKET, { log: t.attr('a', 'name') }), 'a');
    });
    expect(content(result).resources[1]).toMatchObject({
      properties: { log: '$(ref.{{ properties["site"] }}.name)' },
      metadata: { dependsOn: ['{{ properties["site"] }}'] },
    });
  });
});

describe('dependencies', () => {
  it('moves those of a stack to its resources, at both ends', async () => {
    const result = await build((t) => {
      const child = t.nest(google((c) => c.nest(store()), 'data'));
      t.dependsOn(child, t.resource('before', BUCKET));
      t.resource('after', BUCKET).dependsOn = ['data', 'before'];
    });
    expect(content(result).resources.map(({ metadata }) => metadata?.dependsOn)).toEqual([
      undefined,
      undefined,
      ['myDBJobsV1Bucket', 'before'],
    ]);
    expect(content(result, 'main-data-store.jinja').resources[0].metadata).toEqual({ dependsOn: ['before'] });
  });

  it('refuses one that cannot cross, or names nothing', async () => {
    const message = await errorOf((t) => {
      t.parameters.site = {};
      t.resource('bucket', BUCKET).name = t.ref('site');
      t.dependsOn(t.nest(store()), 'bucket', 'buckte');
    });
    expect(message).toContain('only its own template can work out');
    expect(message).toContain("did you mean 'bucket'");
  });

  it('spells out a cycle among stacks', async () => {
    const link = (name, takes, gives) =>
      google((t) => [t.parameters[takes]({}), t.outputs[gives]({ value: 'x' })], name);
    expect(await errorOf((t) => [t.nest(link('a', 'p', 'q')), t.nest(link('b', 'q', 'p'))])).toContain(
      'a needs p from b; b needs q from a',
    );
  });
});

it('relays values with their types and secrecy', async () => {
  const leaf = google((t) => t.parameters({ zones: { type: 'List<String>' }, key: { noEcho: true } }), 'leaf');
  const result = await build((t) => {
    t.parameters({ zones: { type: 'List<String>' }, key: {} });
    t.nest(google((c) => c.nest(leaf), 'middle'));
  });
  expect(content(result, 'main-middle.jinja.schema').properties).toEqual({
    zones: { type: 'array' },
    key: { type: 'string', 'x-noEcho': true },
  });
  expect(result.logical.parameters.key['x-noEcho']).toBe(true);
});

it('refuses an output that a stack lacks', async () => {
  expect(await errorOf((t) => t.outputs.a({ value: t.stackOutput(t.nest(store()), 'lnik') }))).toContain(
    "did you mean 'link'",
  );
});

it('hands a child its values in the types that it declares', async () => {
  const declared = { size: {}, port: {}, count: { type: 'Number' }, zones: { type: 'CommaDelimitedList' } };
  const result = await build((t) => {
    t.parameters.size = { type: 'Number', default: 2 };
    t.nest(
      google((c) => c.parameters(declared), 'child'),
      { parameters: { port: 80, count: '3', zones: 'a,b' } },
    );
  });
  expect(rendered(result).resources[0].properties).toEqual({ size: '2', port: '80', count: 3, zones: ['a', 'b'] });
});

it('joins a list for a child that takes text, and splits text for one that takes a list', async () => {
  const child = google((t) => {
    t.parameters({ zones: {}, fixed: {}, names: { type: 'CommaDelimitedList' } });
  }, 'child');
  const result = await build((t) => {
    t.parameters({ zones: { type: 'CommaDelimitedList' }, names: {} });
    t.nest(child, undefined, { parameters: { fixed: ['x', t.ref('names')] } });
  });
  const handed = (values) => rendered(result, values).resources[0].properties;
  expect(handed({ zones: ['a', 'b'], names: 'c, d' })).toEqual({ zones: 'a,b', names: ['c', 'd'], fixed: 'x,c, d' });
  expect(handed({ zones: [], names: '' })).toMatchObject({ zones: '', names: [] });
});
