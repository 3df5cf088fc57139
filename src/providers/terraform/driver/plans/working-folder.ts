import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { SparkleError } from '../../../../support/errors.js';
import { asMap, type JsonMap, mapValues, own } from '../../../../support/values.js';
import type { Values } from '../../../contract/templates.js';
import { filesOf } from '../../model/files.js';
import { readVariable } from '../../model/parameters.js';
import { escapeOpeners } from '../../model/syntax.js';
import { errorsIn, type Invocation, messagesIn } from '../engine.js';
import type { PlanReply } from '../replies.js';
import { type Backend, INIT } from '../state/backend.js';
import type { Location } from '../state/location.js';
import { ephemeralIn, type LastRun, recordFiles, type Source } from '../state/record.js';
import type { State } from '../state/state.js';

export const PLAN_FILE = 'tfplan';
const LOCK_FILE = '.terraform.lock.hcl';
const LARGEST_KEPT_ASSET = 64 * 1024;

export interface Planning {
  readonly source: Source;
  readonly values: Values;
  readonly assets: readonly string[];
  readonly backend: Backend;
  readonly state: State | undefined;
}

/** The folder in which one plan is made and applied. No other plan touches it. */
export class WorkingFolder {
  readonly path: string;
  private readonly written: string[] = [];

  constructor(
    private readonly location: Location,
    private readonly name: string,
    readonly id: string = randomBytes(8).toString('hex'),
  ) {
    this.path = location.fileOf(name, 'plans', id.replace(/\W/g, ''));
  }

  /** Secrets, and whatever else Terraform may not store, reach it through the environment. */
  invocation(workspace: string, variables: JsonMap = {}, values: Values = {}): Invocation {
    const given = Object.entries(variables).flatMap(([key, declaration]) => {
      const value = own(values, key) ?? null;
      const isText = /^(string|number|bool)$/.test(String(asMap(declaration).type ?? 'string'));
      return value === null ? [] : [[`TF_VAR_${key}`, isText ? String(value) : escapeOpeners(JSON.stringify(value))]];
    });
    const plugins = process.env.TF_PLUGIN_CACHE_DIR ?? this.location.fileOf(this.name, 'plugins');
    fs.mkdirSync(plugins, { recursive: true });
    return {
      folder: this.path,
      env: { TF_WORKSPACE: workspace, TF_PLUGIN_CACHE_DIR: plugins, ...Object.fromEntries(given) },
    };
  }

  write(files: Readonly<Record<string, string | JsonMap | Buffer>>): void {
    for (const [name, content] of Object.entries(files)) {
      const file = join(this.path, name);
      fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      const isData = typeof content !== 'string' && !Buffer.isBuffer(content);
      fs.writeFileSync(file, isData ? JSON.stringify(content) : content, { mode: 0o600 });
      if (name.endsWith('.json') && !name.startsWith('assets/')) this.written.push(file);
    }
  }

  /** Gives the plan and Terraform's warnings. The modules are then deleted: the plan has its copy, and they may hold secrets. */
  async plan(planning: Planning, flags: readonly string[] = []): Promise<{ reply: PlanReply; warnings: string[] }> {
    const { source, values, backend, state } = planning;
    const { engine } = this.location;
    const variables = asMap(source.document.variable);
    const isSecret = (key: string): boolean =>
      readVariable(asMap(variables[key])).secret || Object.hasOwn(ephemeralIn(variables), key);
    const pick = (from: Values, wanted: boolean): JsonMap =>
      Object.fromEntries(Object.entries(from).filter(([key]) => own(variables, key) && isSecret(key) === wanted));
    const invocation = this.invocation(backend.workspaceOf(this.name), pick(variables, true), values);
    try {
      this.write({
        ...filesOf(source.document),
        'sfn_override.tf.json': { terraform: backend.settings },
        'sfn.auto.tfvars.json': pick(values, false),
      });
      const assets = this.placeAssets(planning, flags.length > 0);
      const lockFile = await this.install(planning, invocation);
      const [action, time] = [state ? 'UPDATE' : 'CREATE', new Date().toISOString()];
      const run = { action, time, lockFile, assets, secretOutputs: state?.secretOutputs() };
      this.write({ ...recordFiles(source, run), [PLAN_FILE]: '' });
      await once(
        await engine.start(invocation, ['plan', '-json', '-input=false', `-out=${PLAN_FILE}`, ...flags], false),
        'close',
      );
      const messages = messagesIn(this.path);
      const errors = errorsIn(messages, 'plan').map((each) =>
        engine.problemOf(each, backend.command(this.name, 'force-unlock')),
      );
      if (errors.length > 0) throw new SparkleError(errors);
      const warnings = messages.flatMap(({ diagnostic }) => (diagnostic ? engine.problemOf(diagnostic).message : []));
      return { reply: await engine.json(invocation, ['show', '-json', PLAN_FILE]), warnings };
    } catch (error) {
      this.remove();
      if (!state) await backend.removeIfUnused(this.name);
      throw error;
    } finally {
      for (const file of this.written) fs.rmSync(file, { force: true });
    }
  }

  /** The providers keep their deployed versions, unless the template's requirements no longer allow those. */
  private async install({ state }: Planning, invocation: Invocation): Promise<string> {
    const { engine } = this.location;
    const locked = state?.record?.lockFile;
    if (locked) this.write({ [LOCK_FILE]: locked });
    // Terraform initialises only a workspace that exists. Planning then makes a new one.
    const where = state ? invocation : { ...invocation, env: { ...invocation.env, TF_WORKSPACE: 'default' } };
    await engine.run(where, INIT).catch((error: Error) => {
      if (!/init\s+-upgrade/.test(error.message)) throw error;
      this.location.options.notify(
        `the providers of the stack '${this.name}' are upgraded to meet its template's requirements`,
      );
      return engine.run(where, [...INIT, '-upgrade']);
    });
    const file = join(this.path, LOCK_FILE);
    return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  }

  /** A plan that writes no resource only needs a large asset to exist. */
  private placeAssets({ assets, state }: Planning, mayBeEmpty: boolean): LastRun['assets'] {
    return mapValues(Object.fromEntries(assets.map((name) => [name, name])), (name) => {
      const file = join(this.location.project.workFolder(), name);
      const kept = own(state?.record?.assets ?? {}, name) ?? (mayBeEmpty ? '' : undefined);
      if (!/^assets\/\w[^/\\]*$/.test(name) || (kept === undefined && !fs.existsSync(file)))
        throw new SparkleError({
          message: `the stack's file ${name} is not in this checkout`,
          hint: 'give the template again with --file',
        });
      const content = fs.existsSync(file) ? fs.readFileSync(file) : Buffer.from(kept as string, 'base64');
      this.write({ [name]: content });
      return content.length > LARGEST_KEPT_ASSET ? null : content.toString('base64');
    });
  }

  remove(): void {
    fs.rmSync(this.path, { recursive: true, force: true });
  }
}
