// What every driver must do. A driver's own test file calls `driverContract` with a wiring.
import { randomBytes } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { DeployRequest, Driver, StackEvent } from '../../src/providers/contract/driver.js';
import type { Bundle, Outline } from '../../src/providers/contract/templates.js';
import { SparkleError } from '../../src/support/errors.js';
import { MASK } from '../../src/values/secrets.js';

/** Makes a bundle for a stack of this name, so that the names of real things can differ between stacks. */
export type Sample = (stackName: string) => Bundle | Promise<Bundle>;

export interface Wiring {
  readonly provider: string;
  /**
   * Called inside each test, so it may use `onTestFinished`. It prepares a location and gives a way to open
   * drivers on it. Two of them share nothing but the location, like two processes.
   */
  location(): Promise<() => Promise<Driver>>;
  outline(bundle: Bundle): Outline | Promise<Outline>;
  /** What the name of every stack starts with. */
  readonly prefix?: string;
  /** The pause between a test's own looks at a stack. */
  readonly pollMilliseconds?: number;
  /** Added to every request, such as a nesting bucket. */
  readonly request?: Partial<DeployRequest>;
  /** How the samples spell what the comments below call by these names. */
  readonly names: Readonly<
    Record<'label' | 'token' | 'echo' | 'first' | 'second' | 'child' | 'grandchild' | 'deep' | 'broken', string>
  >;
  readonly samples: {
    /**
     * A text parameter `label` with the default 'one'; a resource `first` with a property that takes it and
     * changes in place; an output `echo` that gives it back.
     */
    readonly simple: Sample;
    /** `simple`, and a resource `second`. */
    readonly grown: Sample;
    /** `simple`, and a secret parameter `token` with no default, which a resource uses. */
    readonly secret: Sample;
    /** `simple`, with `first` changed so that it must be replaced. Absent if the driver cannot tell. */
    readonly replaced?: Sample;
    /**
     * A stack `child` that holds a stack `grandchild`, which has a resource `deep` that takes the root's `label`,
     * and an output `echo` that gives it back.
     */
    readonly nested: Sample;
    /** `simple`, and a resource `broken` that passes the plan and then fails. Absent if nothing can. */
    readonly failing?: Sample;
    /** `nested`, with such a resource `broken` in the grandchild. */
    readonly failingNested?: Sample;
  };
  /** Each is true unless it is given as false. */
  readonly can?: {
    /** A plan lists the changes inside nested stacks, under their paths. */
    readonly planNested?: boolean;
    /** Events of nested stacks come under their paths. */
    readonly watchNested?: boolean;
    /** `describe` gives the outputs of nested stacks. */
    readonly nestedOutputs?: boolean;
    /** A plan lists a resource that only a parameter changes, and names the properties behind a change. */
    readonly planProperties?: boolean;
    /** A failed update leaves the stack as it was. */
    readonly rollBack?: boolean;
  };
}

export async function deploy(driver: Driver, request: DeployRequest) {
  const plan = await driver.plan(request);
  const events: StackEvent[] = [];
  const outcome = await (await driver.apply(plan, request)).watch((event) => events.push(event));
  return { plan, events, outcome };
}

export function driverContract(title: string, wiring: Wiring) {
  const { names, samples, can = {} } = wiring;
  const deepPath = `${names.child}/${names.grandchild}`;
  const SECRET = 'tulip-7741';

  async function begin() {
    const open = await wiring.location();
    const driver = await open();
    // A location may outlive the test, as an emulator does.
    const name = `${wiring.prefix ?? 'contract'}-${randomBytes(4).toString('hex')}`;
    onTestFinished(async () => {
      if (await driver.describe(name)) await (await driver.destroy(name)).watch(() => {});
    });
    const request = async (mode: 'create' | 'update', sample?: Sample, more: Partial<DeployRequest> = {}) => ({
      name,
      provider: wiring.provider,
      mode,
      ...(sample && { bundle: await sample(name) }),
      parameters: {},
      keep: [],
      secrets: [],
      tags: {},
      rollback: true,
      ...wiring.request,
      ...more,
    });
    const run = async (...args: Parameters<typeof request>) => deploy(driver, await request(...args));
    const plan = async (...args: Parameters<typeof request>) => driver.plan(await request(...args));
    return { open, driver, name, request, run, plan, details: () => driver.describe(name) };
  }
  const label = (value: string) => ({ parameters: { [names.label]: value } });
  const token = (value: string) => ({ parameters: { [names.token]: value }, secrets: [names.token] });
  const change = (fields: object) => expect.objectContaining({ stack: '', ...fields });

  describe(`the driver contract: ${title}`, () => {
    it('knows no stack that was never made', async () => {
      const { driver, name, details, plan } = await begin();
      expect(await details()).toBeUndefined();
      for (const call of [() => driver.template(name), () => driver.events(name), () => driver.destroy(name)]) {
        await expect(call()).rejects.toThrow(SparkleError);
        await expect(call()).rejects.toThrow(name);
      }
      await expect(plan('update', samples.simple)).rejects.toThrow(SparkleError);
    });

    it('creates a stack, then lists and describes it', async () => {
      const { driver, name, run, details } = await begin();
      const { plan, outcome } = await run('create', samples.simple, { ...label('two'), tags: { team: 'core' } });
      expect(plan).toMatchObject({ empty: false, changes: [{ stack: '', id: names.first, action: 'add' }] });
      expect(outcome).toEqual({ ok: true, status: expect.any(String) });
      expect(await details()).toMatchObject({
        name,
        state: 'ready',
        provider: wiring.provider,
        parameters: { [names.label]: 'two' },
        outputs: { [names.echo]: 'two' },
        resources: [{ id: names.first, physicalId: expect.stringMatching(/./) }],
      });
      expect((await details())?.tags).toEqual({ team: 'core' });
      expect(await driver.list()).toContainEqual(expect.objectContaining({ name, state: 'ready' }));
    });

    it('refuses to create a stack twice', async () => {
      const { run, plan } = await begin();
      await run('create', samples.simple);
      await expect(plan('create', samples.simple)).rejects.toThrow(/exists/);
    });

    it('makes nothing by planning, and leaves nothing after a discard', async () => {
      const { driver, name, plan, run, details } = await begin();
      const planned = await plan('create', samples.simple);
      expect(await details()).toBeUndefined();
      await driver.discard?.(planned);
      expect((await driver.list()).map((stack) => stack.name)).not.toContain(name);
      expect((await run('create', samples.simple)).outcome.ok).toBe(true);
    });

    it('finds no changes in the same deployment', async () => {
      const { run, plan } = await begin();
      const same = { ...label('two'), tags: { team: 'core' } };
      await run('create', samples.simple, same);
      expect(await plan('update', samples.simple, same)).toMatchObject({ empty: true, changes: [] });
      expect(await plan('update', samples.simple, { keep: [names.label], tags: same.tags })).toMatchObject({
        empty: true,
      });
    });

    it('adds and removes resources', async () => {
      const { run, details } = await begin();
      const ids = async () => (await details())?.resources.map((resource) => resource.id).sort();
      await run('create', samples.simple);
      const grown = await run('update', samples.grown);
      expect(grown.plan.changes).toEqual([change({ id: names.second, action: 'add' })]);
      expect(await ids()).toEqual([names.first, names.second].sort());
      const shrunk = await run('update', samples.simple);
      expect(shrunk.plan.changes).toEqual([change({ id: names.second, action: 'remove' })]);
      expect(await ids()).toEqual([names.first]);
    });

    it('changes a parameter with no template given', async () => {
      const { run, details } = await begin();
      await run('create', samples.simple);
      const { plan, outcome } = await run('update', undefined, label('two'));
      expect([plan.empty, outcome.ok]).toEqual([false, true]);
      if (can.planProperties !== false) {
        expect(plan.changes).toEqual([change({ id: names.first, action: 'modify' })]);
        expect(plan.changes[0]?.properties).not.toEqual([]);
      }
      expect((await details())?.outputs[names.echo]).toBe('two');
    });

    it('keeps the parameters that it is told to, and gives the others their default', async () => {
      const { run, details } = await begin();
      await run('create', samples.simple, label('two'));
      await run('update', samples.grown, { keep: [names.label] });
      expect((await details())?.outputs[names.echo]).toBe('two');
      await run('update', samples.grown);
      expect((await details())?.outputs[names.echo]).toBe('one');
    });

    it('takes a change of tags alone as a change', async () => {
      const { run, details } = await begin();
      await run('create', samples.simple, { tags: { team: 'core', old: 'yes' } });
      expect((await run('update', samples.simple, { tags: { team: 'edge' } })).plan.empty).toBe(false);
      expect((await details())?.tags).toEqual({ team: 'edge' });
    });

    it.runIf(samples.replaced)('marks a replacement', async () => {
      const { run, plan } = await begin();
      await run('create', samples.simple);
      const { changes } = await plan('update', samples.replaced);
      expect(changes).toEqual([change({ id: names.first, action: 'replace' })]);
      expect(changes[0]?.properties).not.toEqual([]);
    });

    it('never gives a secret back, and takes a new one as a change', async () => {
      const { driver, name, run, details } = await begin();
      const created = await run('create', samples.secret, token(SECRET));
      expect((await details())?.parameters[names.token]).toBe(MASK);
      const updated = await run('update', samples.secret, token(`${SECRET}-next`));
      expect([updated.plan.empty, updated.outcome.ok]).toEqual([false, true]);
      const all = [created, updated, await details(), await driver.events(name), await driver.template(name)];
      expect(JSON.stringify(all)).not.toContain(SECRET);
    });

    it('updates something else on a stack that has a secret', async () => {
      const { run, details } = await begin();
      await run('create', samples.secret, token(SECRET));
      const kept = (await details())?.keepsSecrets;
      const parameters = { [names.label]: 'two', ...(!kept && { [names.token]: SECRET }) };
      const more = { parameters, keep: kept ? [names.token] : [], secrets: [names.token] };
      expect((await run('update', samples.secret, more)).outcome.ok).toBe(true);
      expect((await details())?.parameters).toMatchObject({ [names.label]: 'two', [names.token]: MASK });
    });

    it('applies a saved plan in another process', async () => {
      const { open, driver, request, details } = await begin();
      const wanted = await request('create', samples.secret, token(SECRET));
      const saved = JSON.parse(JSON.stringify(await driver.plan(wanted)));
      const later = saved.needsSecrets ? wanted : { ...wanted, parameters: {} };
      expect((await (await (await open()).apply(saved, later)).watch(() => {})).ok).toBe(true);
      expect(await details()).toMatchObject({ state: 'ready', parameters: { [names.token]: MASK } });
    });

    it('refuses a plan that the stack has moved on from', async () => {
      const { driver, request, run, details } = await begin();
      await run('create', samples.simple);
      const wanted = await request('update', samples.grown);
      const stale = await driver.plan(wanted);
      await run('update', samples.simple, label('two'));
      await expect(driver.apply(stale, wanted)).rejects.toThrow(SparkleError);
      expect((await details())?.resources).toHaveLength(1);
    });

    it('reports the events of one operation once each, oldest first', async () => {
      const { driver, name, run } = await begin();
      const created = await run('create', samples.simple);
      const updated = await run('update', samples.grown);
      for (const { events } of [created, updated]) {
        expect(events.at(-1)).toMatchObject({ stack: '', id: name, phase: 'done' });
        const times = events.map((event) => Date.parse(event.time));
        expect(times).toEqual(times.toSorted((a, b) => a - b));
      }
      const ids = [...created.events, ...updated.events].map((event) => event.eventId);
      expect(new Set(ids).size).toBe(ids.length);
      const history = (await driver.events(name)).map((event) => event.eventId);
      expect(history).toEqual(expect.arrayContaining(updated.events.map((event) => event.eventId)));
    });

    it('stops only the watching when aborted', async () => {
      const { driver, request, details } = await begin();
      const wanted = await request('create', samples.simple);
      const operation = await driver.apply(await driver.plan(wanted), wanted);
      await expect(operation.watch(() => {}, AbortSignal.abort())).rejects.toThrow();
      await expect
        .poll(async () => (await details())?.state, { interval: wiring.pollMilliseconds ?? 5, timeout: 300_000 })
        .toBe('ready');
    });

    it('runs nested stacks, and reads them back', async () => {
      const { driver, name, run, plan, details } = await begin();
      const created = await run('create', samples.nested, label('two'));
      expect(created.outcome.ok).toBe(true);
      const deep = { stack: deepPath, id: names.deep };
      if (can.planNested !== false) expect(created.plan.changes).toContainEqual(change({ ...deep, action: 'add' }));
      if (can.watchNested !== false) expect(created.events).toContainEqual(change({ ...deep, phase: 'done' }));
      if (can.nestedOutputs !== false) expect((await details())?.nestedOutputs[deepPath]?.[names.echo]).toBe('two');
      const deployed = await wiring.outline(await driver.template(name));
      expect(deployed).toEqual(await wiring.outline(await samples.nested(name)));
      expect((await plan('update', samples.nested, label('two'))).empty).toBe(true);
      const next = await plan('update', samples.nested, label('three'));
      expect(next.empty).toBe(false);
      if (can.planNested !== false && can.planProperties !== false) {
        expect(next.changes).toContainEqual(change({ ...deep, action: 'modify' }));
      }
    });

    it.runIf(samples.failing)('fails an update that a resource fails, with the reason', async () => {
      const { run, details } = await begin();
      await run('create', samples.simple);
      const { outcome, events } = await run('update', samples.failing, label('two'));
      expect(outcome).toMatchObject({ ok: false, cause: { stack: '', id: names.broken } });
      expect(outcome.cause?.reason).toMatch(/\w/);
      expect(events).toContainEqual(change({ id: names.broken, phase: 'failed' }));
      expect((await details())?.state).toBe('failed');
      if (can.rollBack !== false) expect((await details())?.outputs[names.echo]).toBe('one');
      expect((await run('update', samples.grown)).outcome.ok).toBe(true);
    });

    it.runIf(samples.failingNested)('finds the cause in a grandchild, and leaves the failed stack', async () => {
      const { run, details } = await begin();
      const { outcome } = await run('create', samples.failingNested);
      expect(outcome).toMatchObject({ ok: false, cause: { stack: deepPath, id: names.broken } });
      expect(['failed', 'broken']).toContain((await details())?.state);
    });

    it('destroys a stack, whose name is then free', async () => {
      const { driver, name, run, details } = await begin();
      await run('create', samples.simple);
      expect((await (await driver.destroy(name)).watch(() => {})).ok).toBe(true);
      expect(await details()).toBeUndefined();
      expect((await driver.list()).map((stack) => stack.name)).not.toContain(name);
      expect((await run('create', samples.simple)).outcome.ok).toBe(true);
    });

    it('finds nothing wrong with a sound template, and makes nothing by validating', async () => {
      const { driver, request, details } = await begin();
      expect(await driver.validate(await request('create', samples.simple))).toEqual([]);
      expect(await details()).toBeUndefined();
    });
  });
}
