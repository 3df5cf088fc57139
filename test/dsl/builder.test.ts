import { inspect } from 'node:util';
import { component, dynamic, registry, template } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { build, documentOf, errorOf, failure } from '../helpers/compile.js';

const metadata = async (body) => (await documentOf((t) => body(t.metadata, t))).Metadata;

describe('nodes', () => {
  it('keeps falsy and empty values, and takes undefined for absent', async () => {
    const kept = { a: false, b: 0, c: '', d: null, e: [], f: {} };
    expect(await metadata((m) => m({ ...kept, g: undefined, h: [1, undefined] }))).toEqual({ ...kept, h: [1] });
  });

  it('copies a value when it is set', async () => {
    const shared = { list: [1] };
    const result = await metadata((m) => {
      m.a = shared;
      m.b = m.a;
      shared.list.push(2);
      m.b.extra = true;
    });
    expect(result).toEqual({ a: { list: [1] }, b: { list: [1], extra: true } });
  });

  it('merges objects, and replaces lists and expressions', async () => {
    const result = await metadata((m, t) => {
      m({ map: { a: 1 }, list: [1, 2], byHand: { Ref: 'A' }, helper: t.fn.region });
      m({ map: { b: 2 }, list: [3], byHand: { 'Fn::Sub': 'x' }, helper: { c: 3 } });
    });
    expect(result).toEqual({ map: { a: 1, b: 2 }, list: [3], byHand: { 'Fn::Sub': 'x' }, helper: { c: 3 } });
  });

  it('creates nothing by reading, deleting or running an empty block', async () => {
    const document = await documentOf((t) => {
      expect(t.has(t.resources.a.properties.b)).toBe(false);
      expect(t.read(t.resources.a)).toBeUndefined();
      delete t.outputs.a.value;
      t.metadata.a.b = undefined;
      t.mappings.a(() => {});
    });
    expect(document).toEqual({});
  });

  it.each(['name', 'length', 'constructor', '$ref', '__proto__', 'then', 'toJSON', 'toString', 'ref', 'push'])(
    'treats the key %s as data',
    async (key) => {
      const result = await metadata((m) => {
        m.deep[key].inner = 1;
        m[key] = 2;
        expect(m[key]).toBe(2);
      });
      expect(JSON.stringify(result)).toBe(`{"deep":{"${key}":{"inner":1}},"${key}":2}`);
      expect({}.inner).toBeUndefined();
    },
  );

  it('lets lists be changed in place', async () => {
    const result = await metadata((m, t) => {
      t.append(m.list, { n: 2 }, { n: 3 });
      m.list.push({ n: 1 });
      m.list.find((item) => item.n === 3).seen = true;
      m.list.sort((a, b) => a.n - b.n);
      expect(m.list.splice(1, 1)).toEqual([{ n: 2 }]);
      expect(Array.isArray(m.list)).toBe(true);
    });
    expect(result).toEqual({ list: [{ n: 1 }, { n: 3, seen: true }] });
  });

  it('keeps a list that was read when its place is overwritten', async () => {
    const result = await metadata((m) => {
      m.a = ['x'];
      const before = m.a;
      m.a = ['y'];
      m.b = [...before, 'z'];
    });
    expect(result).toEqual({ a: ['y'], b: ['x', 'z'] });
  });

  it('tells names, parents and contents', async () => {
    await documentOf((t) => {
      const queue = t.dynamic('sqs_queue', 'jobs', { delaySeconds: 1 });
      expect(t.nameOf(queue)).toBe('JobsSqsQueue');
      expect(t.nameOf(t.parent(queue.properties))).toBe('JobsSqsQueue');
      expect(t.parent(t.resources)).toBe(t);
      expect(Object.keys(t.resources)).toEqual(['JobsSqsQueue']);
      expect('jobs_sqs_queue' in t.resources).toBe(true);
      expect(t.read(queue.properties)).toEqual({ DelaySeconds: 1 });
      expect(JSON.stringify(queue.properties)).toBe('{"DelaySeconds":1}');
      expect(inspect(queue)).toContain('DelaySeconds: 1');
    });
  });

  it('lets layers add to a section that nothing is known of', async () => {
    const add = (name) => component(name, (t) => t({ rules: { [name]: { assertions: [] } }, novel: { [name]: 1 } }));
    expect(await documentOf(template('main').load(add('one'), add('two')))).toEqual({
      Rules: { One: { Assertions: [] }, Two: { Assertions: [] } },
      Novel: { One: 1, Two: 1 },
    });
  });
});

describe('bad values', () => {
  const loop = { inner: {} };
  loop.inner.back = loop;

  it.each([
    [Number.NaN, 'metadata.a.b cannot be NaN'],
    [() => 1, 'metadata.a.b cannot be a function'],
    [loop, 'metadata.a.b.inner.back cannot be a value that contains itself'],
    [new Date(0), 'a Date'],
    [new Map(), 'an instance of Map'],
    [10n, 'a bigint'],
    [{ __proto__: { polluted: true } }, '__proto__'],
    [Promise.resolve(1), 'never awaited'],
  ])('refuses %s at its line', async (value, message) => {
    const { problems } = await failure(build((t) => t.metadata({ a: { b: value } })));
    expect(problems).toHaveLength(1);
    expect(problems[0].message).toContain(message);
    expect(problems[0].place.file).toBe(import.meta.filename);
  });

  it.each([
    [(t) => `${t.parameters.a.default}`, 'parameters.a.default is not set'],
    [(t) => [...t.metadata.list], 'metadata.list is not set'],
    [(t) => t.metadata.list.push({ a: 1 }), 't.append'],
    [(t) => t.description('text'), 'description = …'],
    [(t) => `${t.fn.region}`, 't.str'],
    [(t) => JSON.stringify({ a: t.fn.region }), 'toJsonString'],
    [(t) => t.str`${t.dynamic('queue', 'a')}`, 't.ref'],
    [(t) => t.str`${undefined}`, 'not undefined'],
    [(t) => Object.assign(t, { ref: 1 }), 'reserved'],
    [(t) => t.fn.resourceGroup(), 'no helper t.fn.resourceGroup'],
    [(t) => t.dynamic('sqs_qeue', 'a'), "did you mean 'sqs_queue'"],
    [(t) => t.dynamic('queue', t.fn.region), 'takes a name'],
    [(t) => t.state('nothing'), "no compile-time parameter named 'nothing'"],
  ])('explains %s', async (body, message) => {
    expect(await errorOf(body)).toContain(message);
  });
});

describe('definitions', () => {
  it('are immutable', async () => {
    const base = template('main', (t) => t({ description: 'base' }));
    const changed = base.overrides((t) => t({ description: 'changed' }));
    expect([await documentOf(base), await documentOf(changed)]).toEqual([
      { Description: 'base' },
      { Description: 'changed' },
    ]);
    expect(Object.isFrozen(base)).toBe(true);
  });

  it.each([
    [() => template({ inherits: 'a' }), "did you mean 'inherit'"],
    [() => template({ inherit: 'a', layering: 'merge' }), 'cannot have both'],
    [() => template({ compileParameters: { a: { type: 'int' } } }), "cannot be 'int'"],
    [() => dynamic(() => {}), 'needs a name'],
    [() => template().load(dynamic('a', () => {})), 'not a dynamic'],
  ])('refuse %s', (make, message) => {
    expect(make).toThrow(message);
  });
});

describe('dynamics', () => {
  const pause = () => new Promise((resolve) => setImmediate(resolve));
  const slow = dynamic('slow', async (t, name) => {
    await pause();
    return t.dynamic('sqs_queue', name);
  });

  it('reopens a built-in, and refuses another type under its name', async () => {
    const document = await documentOf((t) => {
      t.dynamic('sqs_queue', 'jobs', { delaySeconds: 1 });
      t.dynamic('sqsQueue', 'jobs', { fifoQueue: true });
    });
    expect(document.Resources.JobsSqsQueue.Properties).toEqual({ DelaySeconds: 1, FifoQueue: true });
    const clash = (t) => ['queue', 'topic'].map((kind) => t.dynamic(kind, 'a', { resourceNameSuffix: null }));
    expect(await errorOf(clash)).toContain('declared twice');
  });

  it('gives an awaited node to the caller and its block', async () => {
    const document = await documentOf(async (t) => {
      const queues = await Promise.all(
        ['a', 'b'].map((name) =>
          t.dynamic(slow, name, {}, (q) => q({ condition: undefined, deletionPolicy: 'Retain' })),
        ),
      );
      t.description = queues.map(t.nameOf).join();
    });
    expect(document.Description).toBe('ASqsQueue,BSqsQueue');
    expect(document.Resources.BSqsQueue.DeletionPolicy).toBe('Retain');
  });

  it.each([
    ['a bare call', (t) => void t.dynamic(slow, 'a')],
    ['forEach', (t) => void ['a'].forEach(async (name) => void (await t.dynamic(slow, name)))],
    ['a registry entry', (t) => void t.registry(registry('slow', async () => 1))],
  ])('refuses async work that was never awaited: %s', async (_, body) => {
    expect(await errorOf(body)).toContain("'slow' is async and was never awaited");
  });

  it('finishes an async block before the next layer', async () => {
    const late = template('main', (t) => {
      t.metadata(async (m) => {
        await pause();
        m.order = ['block'];
      });
    }).overrides((t) => t.append(t.metadata.order, 'override'));
    expect((await documentOf(late)).Metadata.order).toEqual(['block', 'override']);
  });

  it('stops one that calls itself for ever', async () => {
    const endless = dynamic('endless', (t, name) => t.dynamic(endless, name));
    expect(await errorOf((t) => t.dynamic(endless, 'a'))).toContain("'endless' calls itself without end");
  });

  it('lets a merge layer extend a built-in', async () => {
    const retained = dynamic('sqs_queue', { layering: 'merge' }, (_t, _name, config) => {
      config.previousLayerResult.deletionPolicy = 'Retain';
    });
    expect((await documentOf((t) => t.dynamic(retained, 'jobs', { delaySeconds: 1 }))).Resources).toEqual({
      JobsSqsQueue: { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 1 }, DeletionPolicy: 'Retain' },
    });
  });
});

describe('t.system', () => {
  const node = process.execPath;

  it('gives the output less the final newline, with no shell unless asked', async () => {
    const result = await metadata((m, t) => {
      m.plain = t.system(node, ['-p', 'process.argv[1]', '$HOME; x']);
      m.shell = t.system('echo a | tr a b', { shell: true });
    });
    expect(result).toEqual({ plain: '$HOME; x', shell: 'b' });
  });

  it('stops the compile on a failure', async () => {
    expect(await errorOf((t) => t.system(node, ['-e', 'console.error("why"); process.exit(3)']))).toMatch(
      /status 3[\s\S]*why/,
    );
    expect(await errorOf((t) => t.system('echo hello'))).toContain('no such command');
  });
});
