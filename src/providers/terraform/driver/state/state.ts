import { isDeepStrictEqual } from 'node:util';
import { asMap, dig, isMap, type Json, type JsonMap, mapValues, type Path } from '../../../../support/values.js';
import { MASK, Secrets } from '../../../../values/secrets.js';
import type { StackDetails } from '../../../contract/driver.js';
import { splitPath } from '../../../neutral/stack-paths.js';
import { readVariable } from '../../model/parameters.js';
import { blockPathOf, namer } from '../addresses.js';
import { type HeldSecret, ModuleTree } from '../module-tree.js';
import type { StateInstance, StateReply } from '../replies.js';
import { OUTPUTS, ownOutputs, readRecord, type StackRecord } from './record.js';

/** One version of a stack's state. */
export class State {
  readonly record: StackRecord | undefined;
  /** It differs after every change. */
  readonly version: string;
  readonly instances: readonly (StateInstance & { readonly address: string })[];
  /** The secrets that may turn up where Terraform has not marked them. */
  readonly secrets: Secrets;
  readonly heldSecrets: readonly HeldSecret[];
  private readonly modules: ModuleTree;

  /** `all` learns every secret of the state. */
  constructor(
    readonly name: string,
    readonly reply: StateReply,
    all: Secrets,
  ) {
    const { outputs = {}, resources = [], lineage, serial } = reply;
    this.record = readRecord(name, outputs[OUTPUTS.stack]?.value, outputs[OUTPUTS.run]?.value);
    this.version = `${lineage} ${serial}`;
    this.secrets = new Secrets(all);
    for (const [key, value] of Object.entries(this.record?.parameters ?? {}))
      if (this.isSecret(key)) this.secrets.add(value);
    this.instances = resources.flatMap(({ module, mode, type, name: label, instances }) =>
      (mode === 'managed' ? instances : []).map((instance) => {
        // A terraform_data copies its input to its output, and drops the marks on the way.
        (type === 'terraform_data' ? this.secrets : all).add(sensitiveValues(instance));
        const key = instance.index_key === undefined ? '' : `[${JSON.stringify(instance.index_key)}]`;
        return { ...instance, address: [module, type, label + key].filter(Boolean).join('.') };
      }),
    );
    this.heldSecrets = this.instances
      .filter(({ address }) => blockPathOf(address)[1] === 'terraform_data')
      .flatMap((instance) => sensitivePaths(instance).map((path): HeldSecret => [instance.address, path]));
    this.modules = new ModuleTree(this.record?.document ?? {}, this.heldSecrets);
    // An apply that has not finished may have replaced a secret, and left the old one in an output.
    const stale = this.isFinished ? [] : (this.record?.secretOutputs ?? []);
    for (const [path, { value }] of this.outputs()) if (stale.includes(path)) this.secrets.add(value);
  }

  private get isFinished(): boolean {
    return !this.record || this.reply.outputs?.[OUTPUTS.finished]?.value === this.record.time;
  }

  /** The outputs of the stack and of those that it nests, by path. */
  private outputs(): [path: string, output: JsonMap][] {
    const { outputs = {} } = this.reply;
    const nested = Object.entries(asMap(outputs[OUTPUTS.nested]?.value));
    return [...ownOutputs(outputs), ...nested].map(([path, output]) => [path, asMap(output as Json)]);
  }

  /** The paths of the outputs that hold a secret, though Terraform has not marked them. */
  secretOutputs(): string[] {
    const secrets = this.secretsToHide();
    return this.outputs().flatMap(([path, { value = null, sensitive }]) =>
      sensitive || isDeepStrictEqual(this.masked(path, value, secrets), value) ? [] : path,
    );
  }

  /** The value of an output that Terraform has not marked, as it may be shown. */
  private masked(path: string, value: Json, secrets: Secrets): Json {
    return this.modules.isSecretOutput(...splitPath(path)) ? MASK : secrets.hide(value);
  }

  /** Whether this is the other, or a later version of it. */
  follows({ reply }: State): boolean {
    return this.reply.lineage === reply.lineage && this.reply.serial >= reply.serial;
  }

  /** With `reveal`, the outputs have their secrets. */
  details(reveal = false): StackDetails {
    const { name, record, isFinished } = this;
    const [parameters, secrets] = [this.maskedParameters(), this.secretsToHide()];
    const byStack = new Map<string, JsonMap>();
    for (const [path, { value = null, sensitive }] of this.outputs()) {
      const [stack, key] = splitPath(path);
      const shown = reveal ? value : sensitive ? MASK : this.masked(path, value, secrets);
      byStack.set(stack, { ...byStack.get(stack), [key]: shown });
    }
    const { '': outputs = {}, ...nestedOutputs } = Object.fromEntries(byStack);
    const nameOf = namer(this.instances.map(({ address }) => address));
    return {
      name,
      provider: 'terraform',
      status: record ? `${record.action}_${isFinished ? 'COMPLETE' : 'FAILED'}` : 'APPLIED_BY_HAND',
      state: isFinished ? 'ready' : 'failed',
      ...(!isFinished && { reason: 'its last apply failed, or is still running elsewhere' }),
      updated: record?.time,
      // Null stands for no value, and no parameter can be given it.
      parameters: Object.fromEntries(Object.entries(parameters).filter(([key]) => record?.parameters[key] !== null)),
      outputs,
      nestedOutputs,
      tags: record?.tags ?? {},
      resources: this.instances.map(({ address, attributes, status = 'ready', deposed }) => ({
        ...nameOf(address),
        physicalId: secrets.hide(String(attributes?.id ?? address)),
        status: deposed ? 'DEPOSED' : status.toUpperCase(),
      })),
      keepsSecrets: true,
    };
  }

  private maskedParameters(): JsonMap {
    return mapValues(this.record?.parameters ?? {}, (value, key) => (this.isSecret(key) ? MASK : value));
  }

  private secretsToHide(): Secrets {
    return this.secrets.notFoundIn([this.maskedParameters(), this.record?.document.output]);
  }

  private isSecret(parameter: string): boolean {
    return readVariable(asMap(dig(this.record?.document, ['variable', parameter]))).secret;
  }
}

function sensitivePaths({ sensitive_attributes: paths = [] }: StateInstance): Path[] {
  return paths.map((steps) => steps.map(({ value }) => String(typeof value === 'string' ? value : value.value)));
}

function sensitiveValues(instance: StateInstance): (Json | undefined)[] {
  // The state keeps an attribute that can have any type together with that type.
  const untyped = (held: Json): Json =>
    isMap(held) && String(Object.keys(held).sort()) === 'type,value' ? (held.value as Json) : held;
  const values = mapValues(instance.attributes ?? {}, untyped);
  return sensitivePaths(instance).map((path) => dig(values, path));
}
