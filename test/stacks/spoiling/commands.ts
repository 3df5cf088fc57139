// The stack commands, each with what must be true of its result. They work on the stack `app`.

const names = (items, key = 'id') => items.map((item) => `${item.stack ?? ''}/${item[key]}`).sort();
const planned = ({ changes, dataAtRisk, empty }) => ({
  changes: changes.map(({ action, stack, id }) => `${action} ${stack}/${id}`).sort(),
  dataAtRisk,
  empty,
});
/** A set of stacks reports its failures, where the command exits with 1. */
const whole = (report) => {
  if (report.ok) return report;
  const problems = [...report.stacks, ...(report.failed ?? [])].flatMap((each) => each.problems ?? []);
  throw Object.assign(new Error(problems.map(({ message }) => message).join('\n')), { name: 'SparkleError' });
};
/** The command exits with 1 for a check that failed. */
const drifted = ({ resources, unchecked }) =>
  names(whole({ ok: !unchecked.some(({ failed }) => failed), stacks: [], resources }).resources);
const outcomes = (report) => whole(report).stacks.map(({ outcome }) => outcome);

const protectData = true;
const two = { parameters: { label: 'two' } };

export interface Command {
  /** Gives the part of the result that no spoiled call may alter. */
  run(stacks): Promise<unknown>;
  /** Runs first, with no call spoiled. */
  before?(stacks): Promise<unknown>;
  readonly needs?: 'no stack' | 'drift';
  /** Whether it changes the stack. */
  readonly writes?: boolean;
  /** What a guard stops it with. */
  readonly refusal?: RegExp;
}

export const COMMANDS: Record<string, Command> = {
  list: { run: async (stacks) => (await stacks.list()).some(({ name }) => name === 'app') },
  describe: {
    async run(stacks) {
      const { state, outputs, resources } = await stacks.describe('app');
      return { state, outputs, resources: names(resources) };
    },
  },
  events: { run: async (stacks) => (await stacks.events('app', { poll: true })).at(-1)?.phase },
  export: { run: async (stacks) => (await stacks.export('app')).template },
  diff: { run: (stacks) => stacks.diff('app', { file: 'bare' }) },
  plan: { run: async (stacks) => planned(await stacks.plan('app', { file: 'bare' })) },
  recover: { run: async (stacks) => (await stacks.recover('app')).outcome },
  drift: { needs: 'drift', run: async (stacks) => drifted(await stacks.drift('app')) },
  'drift --all': { needs: 'drift', run: async (stacks) => whole(await stacks.driftAll()).stacks.map(drifted) },

  'destroy, with protect_data': { refusal: /protect_data/, run: (stacks) => stacks.destroy('app', { protectData }) },
  'destroy --all, with protect_data': {
    refusal: /protect_data/,
    run: async (stacks) => outcomes(await stacks.destroyAll({ protectData })),
  },
  'update, with protect_data': {
    refusal: /protect_data/,
    run: (stacks) => stacks.update('app', { file: 'bare', protectData }),
  },

  create: {
    needs: 'no stack',
    writes: true,
    run: async (stacks) => (await stacks.create('app', { file: 'app' })).outputs,
  },
  update: { writes: true, run: async (stacks) => (await stacks.update('app', two)).outputs },
  realize: {
    writes: true,
    before: (stacks) => stacks.plan('app', { ...two, planName: 'next' }),
    run: async (stacks) => (await stacks.realize('app')).outputs,
  },
  deploy: { writes: true, run: async (stacks) => outcomes(await stacks.deploy([], { tags: { team: 'core' } })) },
  destroy: { writes: true, run: async (stacks) => planned((await stacks.destroy('app')).plan).dataAtRisk.length > 0 },
  'destroy --all': { writes: true, run: async (stacks) => outcomes(await stacks.destroyAll()) },
};
