import { appendFileSync, chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomically } from '../../../../files/write.js';
import { SparkleError } from '../../../../support/errors.js';
import { sha256 } from '../../../../support/sha256.js';
import { asMap, type JsonMap } from '../../../../support/values.js';
import { type Engine, type Invocation, parseObject } from '../engine.js';
import type { StateReply } from '../replies.js';
import { State } from './state.js';

const DEFAULT = 'default';
const EMPTY_STATE = 'empty.tfstate';
export const INIT = ['init', '-input=false', '-no-color'];

/** Where the states of some stacks are kept, each in the workspace of its name. */
export class Backend {
  /** It has a module that holds nothing but the backend, which is enough to read and mend states. */
  readonly folder: string;
  /** The `http` backend has no workspaces, so it holds one stack. */
  private readonly isSingle: boolean;
  /** The workspaces that were there when they were last listed. */
  private listed: readonly string[] = [];
  private initialising: Promise<unknown> | undefined;

  /** `settings` is the part of a `terraform` block that says where states are kept. `declared` is as a template has it. */
  constructor(
    readonly declared: JsonMap,
    readonly settings: JsonMap,
    private readonly engine: Engine,
    home: string,
  ) {
    this.folder = join(home, 'backends', sha256(JSON.stringify(settings)).slice(0, 16));
    this.isSingle = 'http' in asMap(settings.backend);
  }

  workspaceOf(name: string): string {
    return this.isSingle ? DEFAULT : name;
  }

  /** A command on a stack's state, for a hint. */
  command(name: string, words: string): string {
    return `TF_WORKSPACE=${this.workspaceOf(name)} ${this.engine.binary} -chdir=${JSON.stringify(this.folder)} ${words}`;
  }

  async workspaces(): Promise<readonly string[]> {
    if (this.isSingle) return [DEFAULT];
    const reply = await this.engine.run(await this.invocation(), ['workspace', 'list', '-no-color']);
    this.listed = [...reply.matchAll(/^[* ] (\S+)\s*$/gm)].map(([, name]) => name as string);
    if (this.listed.includes(DEFAULT)) return this.listed;
    throw new SparkleError(`${this.engine.binary} did not list the backend's workspaces`);
  }

  /** Undefined if the workspace does not exist or holds nothing. Pulling one that does not exist would make it. */
  async read(name: string): Promise<State | undefined> {
    const workspace = this.workspaceOf(name);
    if (!this.listed.includes(workspace) && !(await this.workspaces()).includes(workspace)) return undefined;
    const pulled = await this.engine.run(await this.invocation(name), ['state', 'pull']);
    const [file, backup = ''] = this.localFiles(name);
    if (pulled.trim() === '' && !statSync(backup, { throwIfNoEntry: false })?.size) return undefined;
    if (pulled.trim() === '')
      throw new SparkleError({ message: `the state ${file} is empty`, hint: `restore it from ${backup}` });
    const reply = parseObject(pulled.slice(pulled.search(/^\{/m))) as StateReply | undefined;
    if (reply?.version !== 4) throw new SparkleError(`the state of the stack '${name}' is not in Terraform's format 4`);
    const state = new State(name, reply, this.engine.secrets);
    return state.instances.length + Object.keys(reply.outputs ?? {}).length > 0 ? state : undefined;
  }

  /** The name of the stack that a state belongs to. */
  ownerOf({ name, record }: State): string {
    return (this.isSingle && record?.name) || name;
  }

  /** A local state and its backup. */
  private localFiles(name: string): string[] {
    const { path, workspace_dir: folder } = asMap(asMap(this.settings.backend).local);
    const state = name === DEFAULT ? path : join(String(folder), name, 'terraform.tfstate');
    return path === undefined ? [] : [`${state}`, `${state}.backup`];
  }

  /** Makes a local state's files before Terraform does, which would let anyone read them. */
  protect(name: string): void {
    for (const file of this.localFiles(name)) {
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      appendFileSync(file, '', { mode: 0o600 });
      chmodSync(file, 0o600);
    }
  }

  /** Removes the workspace that planning a new stack has made. One that is left does no harm. */
  async removeIfUnused(name: string): Promise<void> {
    if (this.workspaceOf(name) !== DEFAULT)
      await this.read(name)
        .then((state) => (state ? undefined : this.deleteWorkspace(name)))
        .catch(() => {});
  }

  /**
   * Removes a state that has no resources. The default workspace cannot go, so it gets an empty state in its place,
   * which Terraform refuses if someone has changed the state since.
   */
  async remove(name: string, state: State | undefined): Promise<void> {
    if (this.workspaceOf(name) !== DEFAULT) return this.deleteWorkspace(name);
    if (!state) return;
    const { version, lineage, serial } = state.reply;
    const invocation = await this.invocation();
    writeAtomically(join(invocation.folder, EMPTY_STATE), JSON.stringify({ version, lineage, serial: serial + 1 }));
    await this.engine.run(invocation, ['state', 'push', EMPTY_STATE]);
  }

  /** Terraform refuses one that is locked or has resources. */
  private async deleteWorkspace(name: string): Promise<void> {
    this.listed = [];
    await this.engine.run(await this.invocation(), ['workspace', 'delete', name]);
  }

  async invocation(name: string = DEFAULT): Promise<Invocation> {
    const { folder } = this;
    if (!this.initialising && !existsSync(join(folder, '.terraform', 'terraform.tfstate'))) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeAtomically(join(folder, 'main.tf.json'), JSON.stringify({ terraform: this.settings }), 0o600);
      this.initialising = this.engine.run({ folder }, INIT).finally(() => {
        this.initialising = undefined;
      });
    }
    await this.initialising;
    return { folder, env: { TF_WORKSPACE: this.workspaceOf(name) } };
  }
}
