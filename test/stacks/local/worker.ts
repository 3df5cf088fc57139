// One process that works on a local location. The tests bundle it, since they start it many times.
import fs from 'node:fs';
import { createLanguage } from '../../../src/providers/aws/model/language.js';
import { createRehearsal } from '../../../src/providers/aws/rehearsal/index.js';
import { LocalDriver } from '../../../src/stacks/local/driver.js';
import { Store } from '../../../src/stacks/local/store.js';
import { requestFor } from './templates.js';

const { directory, name, mode, document, dieAt, increments } = JSON.parse(process.argv[2]);
const catalog = { spec: () => undefined };
const tools = { rehearsal: createRehearsal(catalog), language: createLanguage(catalog) };
const driver = new LocalDriver(
  new Store(directory),
  async () => tools,
  () => {},
);

let steps = 0;
for (const call of ['mkdirSync', 'writeFileSync', 'renameSync', 'rmSync', 'rmdirSync']) {
  const real = fs[call];
  fs[call] = (...args) => {
    if (++steps === dieAt) {
      if (call === 'writeFileSync') real(args[0], args[1].slice(0, args[1].length / 2));
      process.kill(process.pid, 'SIGKILL');
    }
    return real(...args);
  };
}

const deploy = async (request) => (await driver.apply(await driver.plan(request), request)).watch(() => {});

if (mode === 'destroy') await driver.destroy(name);
else if (!increments) console.log((await deploy(requestFor(name, mode, document))).status);
for (let done = 0; done < increments; ) {
  // A count that is the same before and after planning is the one that the plan rests on.
  const before = (await driver.describe(name)).tags.count;
  const request = requestFor(name, 'update', undefined, { tags: { count: String(Number(before) + 1) } });
  const plan = await driver.plan(request);
  if ((await driver.describe(name)).tags.count !== before) continue;
  try {
    await driver.apply(plan, request);
    done++;
  } catch (error) {
    if (!error.message.includes('since this plan was made')) throw error;
  }
}
