// The outside programs that judge our work. Tests that need one are in `*.judge.test.ts` files, and skip without it.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from './project.js';

const run = (program: string, ...args: string[]) =>
  spawnSync(program, args, { env: { ...process.env, CHECKPOINT_DISABLE: '1' }, encoding: 'utf8' });
const runs = (program: string, ...args: string[]) => run(program, ...args).status === 0;
const inDebianPython = (name: string) => existsSync(`/usr/lib/python3/dist-packages/${name}`);
const inPython = (name: string) =>
  runs('python3', '-c', `import importlib.util, sys; sys.exit(not importlib.util.find_spec('${name}'))`);

function hasTerraform() {
  const [, major, minor] = /v(\d+)\.(\d+)/.exec(run('terraform', 'version').stdout ?? '') ?? [];
  return Number(major) > 1 || Number(minor) >= 10;
}

const CDKTF = 'test/providers/terraform/judges/cdktf';

const JUDGES = {
  awscli: { isHere: () => inDebianPython('awscli'), remedy: 'apt-get install awscli' },
  bash: { isHere: () => runs('bash', '--version'), remedy: 'apt-get install bash' },
  cdktf: {
    isHere: () => existsSync(join(checkout, CDKTF, 'node_modules/cdktf')),
    remedy: `npm ci --ignore-scripts --prefix ${CDKTF}`,
  },
  'cfn-lint': { isHere: () => inPython('cfnlint'), remedy: 'pip install cfn-lint' },
  go: { isHere: () => runs('go', 'version'), remedy: 'apt-get install golang-go' },
  hcl: {
    isHere: () => existsSync('/usr/bin/go') && existsSync('/usr/share/gocode/src/github.com/hashicorp/hcl/v2'),
    remedy: 'apt-get install golang-go golang-github-hashicorp-hcl-v2-dev golang-github-zclconf-go-cty-dev',
  },
  heat: { isHere: () => inDebianPython('heat'), remedy: 'apt-get install python3-heat' },
  keystone: { isHere: () => inDebianPython('keystone'), remedy: 'apt-get install python3-keystone' },
  moto: { isHere: () => inPython('moto'), remedy: "pip install 'moto[server]'" },
  pip: { isHere: () => inPython('pip'), remedy: 'apt-get install python3-pip' },
  python: { isHere: () => runs('python3', '--version'), remedy: 'apt-get install python3' },
  'sam-translator': { isHere: () => inPython('samtranslator'), remedy: 'pip install aws-sam-translator' },
  terraform: { isHere: hasTerraform, remedy: 'put terraform 1.10 or later on the PATH' },
  tmux: { isHere: () => runs('tmux', '-V') && runs('ps', '-p', '1'), remedy: 'apt-get install tmux procps' },
  unzip: { isHere: () => runs('unzip', '-v'), remedy: 'apt-get install unzip' },
};

export type Judge = keyof typeof JUDGES;

const found = new Map<Judge, boolean>();

/** Whether all of these are installed. One that `SFN_TEST_REQUIRE_JUDGES` names must be, so its tests cannot skip. */
export function hasJudge(...names: Judge[]): boolean {
  const required = process.env.SFN_TEST_REQUIRE_JUDGES?.match(/\S+/g) ?? [];
  const unknown = [...names, ...required].find((name) => !(name in JUDGES));
  if (unknown) throw new Error(`no judge is named '${unknown}': choose from ${Object.keys(JUDGES).join(', ')}`);
  const missing = names.filter((name) => !isHere(name));
  const refused = missing.find((name) => required.includes(name));
  if (refused) throw new Error(`the judge ${refused} is required but missing: ${JUDGES[refused].remedy}`);
  return missing.length === 0;
}

function isHere(name: Judge): boolean {
  if (!found.has(name)) {
    found.set(name, JUDGES[name].isHere());
    if (!found.get(name)) process.stderr.write(`The judge ${name} is missing: ${JUDGES[name].remedy}\n`);
  }
  return found.get(name);
}
