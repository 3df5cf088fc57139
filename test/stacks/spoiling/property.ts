// No answer is not a yes: with any one call spoiled, a command does what it does unspoiled or fails, and no guard opens.
//
// The quick run gives one spoil to each kind of call of a few commands. SFN_TEST_SPOIL=each spoils every call of them all, and
// SFN_TEST_SPOIL=all does so in every way. SFN_TEST_LIBRARY=PATH/dist/lib/index.js tests another build.
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import * as source from '../../../src/index.js';
import { project, templateFile } from '../../helpers/project.js';
import { COMMANDS, type Command } from './commands.js';
import { DENIALS, SPOILS, type Spoiling, startProxy } from './proxy.js';

export interface SpoiledCloud {
  readonly provider: keyof typeof DENIALS;
  /** Starts a server. `drift` changes a resource of the stack from outside. */
  start(): Promise<{ endpoint: string; settings: object; drift?(): void }>;
  /** Template code for a resource that takes the parameter `label`, and for one that holds data. */
  readonly labelled: string;
  readonly data: string;
  readonly canDrift?: boolean;
  /** The commands of the quick run, on a server that is too slow for the usual ones. */
  readonly quickCommands?: readonly string[];
  readonly pollMilliseconds?: number;
  /** Whether the service itself may answer so, in which case no client can tell. */
  mayBeGenuine?(spoiling: Spoiling): boolean;
}

const DEPTH = process.env.SFN_TEST_SPOIL;
const QUICK_COMMANDS = [
  'list',
  'drift --all',
  'destroy --all, with protect_data',
  'update, with protect_data',
  'create',
  'destroy --all',
];
const MOST_CALLS = 400;
const WAYS = [true, false].flatMap((lasts) => Object.keys(SPOILS).map((spoil) => ({ spoil, lasts })));

function spoilingsOf(command: Command, calls: string[], turn: number): Spoiling[] {
  const each = calls.map((call, at) => ({ call, after: calls.slice(0, at).filter((one) => one === call).length }));
  if (DEPTH === 'all') return each.flatMap((call) => WAYS.map((way) => ({ ...call, ...way })));
  const chosen = DEPTH ? each : each.filter(({ after }) => after === 0);
  // Of all spoils, this is the likeliest to be read as "nothing to protect".
  if (command.refusal && !DEPTH) return chosen.map((call) => ({ ...call, spoil: 'an empty body', lasts: true }));
  return chosen.map((call, at) => ({ ...call, ...WAYS[(turn * 3 + at * 7) % WAYS.length] }));
}

async function begin(cloud: SpoiledCloud) {
  const { provider, labelled, data, pollMilliseconds = 1 } = cloud;
  const { openStacks } = process.env.SFN_TEST_LIBRARY ? await import(process.env.SFN_TEST_LIBRARY) : source;
  const server = await cloud.start();
  const proxy = await startProxy(server.endpoint, DENIALS[provider]);
  const file = (body: string) => templateFile(body, JSON.stringify({ provider }));
  const bare = `t.parameters.label = { default: 'one' }; t.outputs.echo.value = t.ref('label'); ${labelled};`;
  const directory = project({
    '.sfn': JSON.stringify({
      location: 'cloud',
      locations: { cloud: { provider, ...server.settings, endpoint: proxy.endpoint } },
      validate: false,
      stacks: { app: {} },
    }),
    'sparkleformation/bare.ts': file(bare),
    'sparkleformation/app.ts': file(`${bare} t.nest('store');`),
    'sparkleformation/store.ts': file(data),
  });
  const open = (options = {}) => openStacks({ directory, pollMilliseconds, ...options });
  const direct = await open();

  /** The stack once its operation has ended. */
  async function state() {
    const stack = await direct.describe('app').catch((error) => void expect(error.message).toContain('no stack named'));
    if (!stack) return undefined;
    if (stack.state === 'busy') return state();
    return { outputs: stack.outputs, tags: stack.tags, resources: stack.resources.map(({ id }) => id).sort() };
  }

  async function reset(command: Command) {
    if ((await direct.list()).some(({ name }) => name === 'app')) await direct.destroy('app');
    if (command.needs !== 'no stack') await direct.create('app', { file: 'app' });
    if (command.needs === 'drift') server.drift();
  }

  async function attempt(command: Command, spoiling?: Spoiling) {
    await command.before?.(direct);
    const [told, stop] = [[], new AbortController()];
    const stacks = await open({
      onNotice: (text) => told.push(text),
      onWarning: (each) => told.push(each.message),
      signal: stop.signal,
    });
    Object.assign(proxy, { calls: [], spoiling, onCall: () => proxy.calls.length > MOST_CALLS && stop.abort() });
    const ending = await command.run(stacks).then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    const calls = [...proxy.calls];
    Object.assign(proxy, { spoiling: undefined, onCall: () => {} });
    // Only a command that may change the stack needs it read again.
    const after = command.writes || command.refusal ? await state() : undefined;
    return { ...ending, calls, told, state: after, hangs: stop.signal.aborted };
  }
  return { state, reset, attempt };
}

/** What is wrong with a spoiled run, given the clean one. */
function faultOf(command: Command, { spoil, lasts }: Spoiling, clean, run): string | undefined {
  const isDenied = spoil === 'a denial';
  if (command.refusal && !isDeepStrictEqual(run.state, clean.state)) return 'skips a guard';
  if (run.hangs) return 'never ends';
  if (run.error) {
    if (run.error.name !== 'SparkleError') return `crashes (${run.error.message})`;
    const isRead =
      !command.writes &&
      !command.refusal &&
      run.calls.every((call) => !/^(PUT|POST|DELETE) \/deploymentmanager/.test(call));
    return isRead && !lasts && !isDenied ? `does not retry (${run.error.message})` : undefined;
  }
  if (command.refusal || !isDeepStrictEqual(run.state, clean.state)) return 'succeeds, and should not';
  // What only adds detail may be denied, if the user is told.
  const isExcused = isDenied && run.told.some((text) => text.includes('Not authorized'));
  return isDeepStrictEqual(run.value, clean.value) || isExcused
    ? undefined
    : `gives a wrong result (${JSON.stringify(run.value)})`;
}

export function spoilingProperty(cloud: SpoiledCloud) {
  const commands = Object.entries(COMMANDS)
    .filter(([, { needs }]) => needs !== 'drift' || cloud.canDrift)
    .filter(([name]) => DEPTH || (cloud.quickCommands ?? QUICK_COMMANDS).includes(name));

  describe(`with a spoiled call to ${cloud.provider}`, () => {
    it.each(commands.map(([name], turn) => [name, turn]))(
      '%s does the right thing or fails',
      { timeout: DEPTH ? 0 : 120_000 },
      async (name, turn) => {
        const command = COMMANDS[name];
        const { state, reset, attempt } = await begin(cloud);
        await reset(command);
        const start = await state();
        const clean = await attempt(command);
        if (command.refusal)
          expect([clean.error?.message, clean.state]).toEqual([expect.stringMatching(command.refusal), start]);
        else expect(clean.error).toBeUndefined();
        if (command.writes) expect(clean.state).not.toEqual(start);

        const spoilings = spoilingsOf(command, clean.calls, turn).filter((each) => !cloud.mayBeGenuine?.(each));
        const faults = [];
        let last = clean;
        for (const spoiling of spoilings) {
          if ((command.writes || command.refusal) && !isDeepStrictEqual(last.state, start)) await reset(command);
          last = await attempt(command, spoiling);
          const fault = faultOf(command, spoiling, clean, last);
          const { call, after, spoil, lasts } = spoiling;
          if (fault) faults.push(`${fault}: ${call} #${after + 1} gets ${spoil}${lasts ? ' from then on' : ''}`);
        }
        if (DEPTH) console.log(JSON.stringify({ provider: cloud.provider, name, runs: spoilings.length, faults }));
        expect(spoilings.length).toBeGreaterThan(0);
        expect(faults).toEqual([]);
      },
    );
  });
}
