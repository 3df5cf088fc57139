import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { hasJudge } from '../helpers/has-judge.js';
import { entry, project } from '../helpers/project.js';

it.skipIf(!hasJudge('bash')).each([
  ['sfn pri', 'print'],
  ['sfn print --ya', '--yaml'],
  ['sfn print --provider a', 'aws azure'],
  ['sfn print -f e', 'edge/cdn'],
  ['sfn print -w ', ''],
])('completes `%s` in bash', (line, words) => {
  const script = `sfn() { "$NODE" "$ENTRY" "$@"; }; eval "$(sfn completion bash)"; COMP_POINT=\${#COMP_LINE}; _sfn; echo "\${COMPREPLY[*]}"`;
  const cwd = project({ 'sparkleformation/edge/cdn.ts': '' });
  const env = { ...process.env, NODE: process.execPath, ENTRY: entry, COMP_LINE: line };
  expect(execFileSync('bash', ['-c', script], { cwd, env, encoding: 'utf8' }).trim()).toBe(words);
});
