import { compile, init } from 'sparkleformation';
import { expect, it } from 'vitest';
import { withRubyHint } from '../../src/cli/from-ruby.js';
import { loadConfiguration } from '../../src/config/load.js';
import { failure } from '../helpers/compile.js';
import { project, sfn, templateFile } from '../helpers/project.js';

const GUIDE = 'docs/migrating/from-ruby.md';
const RUBY = 'Configuration.new do\n  processing true\nend\n';

it.for([
  ['inspect', 'app'],
  ['print', 'main', '--no-processing'],
])('points to the guide for %s', async (args) => {
  expect(await sfn(project(), args)).toMatchObject({ status: 2, stderr: expect.stringContaining(GUIDE) });
});

it.for([
  ["option '--timeout=5'", true],
  ["option '-RName:value'", true],
  ["option '--no-base-directory'", true],
  ["option '--yamll'", false],
  ["command 'status'", false],
])('tells whether the unknown %s is from Ruby', ([what, isRuby]) => {
  expect(withRubyHint(`error: unknown ${what}\n`).includes(GUIDE)).toBe(isRuby);
});

it.for(['network', 'network.rb', 'sparkleformation/network.rb', 'main'])('points to the guide for %s', async (name) => {
  const baseDirectory = project({
    'sparkleformation/network.rb': 'SparkleFormation.new(:network) do\nend',
    'sparkleformation/dynamics/web_node.rb': '',
    'sparkleformation/main.ts': templateFile("t.dynamic('webNode', 'a');"),
  });
  expect((await failure(compile(name, { baseDirectory }))).message).toContain(GUIDE);
});

it('skips a Ruby .sfn beside our own configuration, and refuses one that is alone', async () => {
  const both = project({ '.sfn': RUBY, '.sfn.yaml': 'location: local' });
  expect((await loadConfiguration(undefined, both)).settings.location).toBe('local');
  await expect(loadConfiguration(undefined, project({ '.sfn': RUBY }))).rejects.toThrow(GUIDE);
});

it('starts a project beside a Ruby .sfn', async () => {
  const folder = project({ '.sfn': RUBY });
  expect((await init(folder)).written).toContain('.sfn.yaml');
  expect((await loadConfiguration(undefined, folder)).settings.location).toBe('local');
});
