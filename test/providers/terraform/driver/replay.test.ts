import { expect, it, vi } from 'vitest';
import { failure } from '../../../stacks/support.js';
import { terraform } from '../support.js';
import { replaceInTree, scenarios } from './scenarios.js';
import { replaying, setUpLab } from './support.js';

scenarios(replaying);

it.each([
  [
    'a stateful type',
    '"type":"terraform_data"',
    '"type":"google_sql_database"',
    'terraform_data.disks',
    'google_sql_database.disks',
  ],
  ['an unknown action', '["delete","create"]', '["recycle"]', '', ''],
])('stops at %s under protect_data', async (_, from, to, address, other) => {
  const binary = replaying('tree', (reply) => reply.replaceAll(from, to).replaceAll(address, other));
  const { update } = await replaceInTree(binary, { protect_data: true });
  expect(await failure(update())).toContain('data may be lost in store/disks["a.b"]');
});

it('does not say that the state is whole after Terraform was killed', async () => {
  const binary = replaying('failed-update', (reply) => reply.replace(/^.*"type":"diagnostic".*$/gm, ''));
  const { stacks } = await setUpLab(binary);
  const file = terraform(() => {});
  await stacks.create('app', { file });
  expect(await failure(stacks.update('app', { file }))).toMatch(/cut short.*no time to save the state/s);
});

it("says so if the backend's default workspace cannot be read", async () => {
  const readOfDefault = 7;
  const binary = replaying('remote', (text, part, n) => (n === readOfDefault && part === 'status' ? '1' : text));
  const { stacks } = await setUpLab(binary, {});
  const { plan } = await stacks.create('app', { file: terraform((t) => t.terraform.backend({ http: {} })) });
  expect(plan.notes).toEqual([expect.stringMatching(/default workspace could not be read.*state failed/)]);
});

it('says how to get Terraform', async () => {
  vi.stubEnv('PATH', '');
  const { stacks } = await setUpLab('');
  expect(await failure(stacks.list())).toMatch(/cannot find terraform or tofu.*opentofu\.org.*'binary'/s);
});

it.each([
  [{}, () => {}, 'give the location a state_directory'],
  [{ state_directory: '.sfn-state/real' }, () => {}, 'state cannot be kept in'],
  [{}, (t) => t.terraform.backend.local({ path: '.sfn-state/a.tfstate' }), 'state cannot be kept in'],
  [{}, (t) => t.terraform.cloud({ organization: 'shop' }), 'use a backend'],
  [{ state_folder: 'state' }, () => {}, "no setting 'stateFolder'"],
])('refuses the location %j before it runs anything (%#)', async (lab, body, message) => {
  const { stacks } = await setUpLab('false', lab);
  expect(await failure(stacks.create('app', { file: terraform(body) }))).toContain(message);
});

it('takes no answer for no stack', async () => {
  const { stacks } = await setUpLab('true');
  expect(await failure(stacks.list())).toContain("did not list the backend's workspaces");
});
