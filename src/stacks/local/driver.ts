import type { Drift } from '../../providers/contract/drift.js';
import type {
  DeployRequest,
  Driver,
  Operation,
  Plan,
  StackDetails,
  StackEvent,
  StackSummary,
} from '../../providers/contract/driver.js';
import type { RecoveryChoices, RecoveryPlan } from '../../providers/contract/recovery.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { changedSincePlanned } from '../../providers/neutral/recovery.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { asMap, isMap, own } from '../../support/values.js';
import { detailsOf, driftOf, summaryOf } from './details.js';
import { ExportIndex } from './exports.js';
import { carryOut, tearDown } from './operations.js';
import { STATES, type StackRecord } from './record.js';
import { planRecovery, rollBack } from './recovery.js';
import { type PlanHandle, type ProviderParts, rehearse, STACK_TYPE } from './rehearse.js';
import { concealer, isConcealed } from './secrets.js';
import { type Store, UnreadableStack } from './store.js';
import { alignedTemplate } from './template.js';

const REMINDER = 'this is a rehearsal in the local location: nothing is provisioned';

export class LocalDriver implements Driver {
  private reminded = false;

  constructor(
    private readonly store: Store,
    private readonly partsFor: (provider: string) => Promise<ProviderParts>,
    private readonly notify: (message: string) => void,
  ) {}

  async list(): Promise<StackSummary[]> {
    return this.store.names().flatMap((name): StackSummary[] => {
      const record = this.store.inspect(name);
      if (!(record instanceof UnreadableStack)) return record ? [summaryOf(record)] : [];
      this.notify(record.message);
      return [{ name, status: record.status, state: 'broken', provider: 'unknown' }];
    });
  }

  async describe(name: string): Promise<StackDetails | undefined> {
    const record = this.store.read(name);
    return record && detailsOf(record);
  }

  async template(name: string): Promise<Bundle> {
    return (this.store.read(name) ?? this.missing(name)).bundle;
  }

  async templateBeside(name: string, next: Bundle): Promise<Bundle | undefined> {
    const { provider, bundle, salt } = this.store.read(name) ?? this.missing(name);
    if (!isConcealed(bundle.document)) return undefined;
    return alignedTemplate((await this.partsFor(provider)).language, bundle, next, concealer(salt));
  }

  async importers(exportName: string): Promise<string[]> {
    return new ExportIndex(this.store, '').importers(exportName);
  }

  async events(name: string): Promise<StackEvent[]> {
    return [...(this.store.read(name) ?? this.missing(name)).events];
  }

  async plan(request: DeployRequest): Promise<Plan> {
    const before = this.store.read(request.name);
    this.checkMode(request, before);
    const parts = await this.partsFor(request.provider);
    this.remind();
    const exportIndex = new ExportIndex(this.store, request.name);
    const { changes, empty, notes, handle, failure, result } = await rehearse(request, before, parts, exportIndex);
    const keepsSafeguards = request.terminationProtection === undefined && request.rollbackAlarms === undefined;
    const plan = { changes, empty: empty && keepsSafeguards, notes, needsSecrets: false, handle };
    if (!failure) return plan;
    const inUse = exportIndex.inUse(before?.stack, result.stack);
    return {
      ...plan,
      failure: failure.type === STACK_TYPE ? failure.reason : `${pathOf(failure.stack, failure.id)}: ${failure.reason}`,
      ...(inUse?.reason === failure.reason && { exportInUse: inUse.name }),
    };
  }

  async apply(plan: Plan, request: DeployRequest): Promise<Operation> {
    const { name } = request;
    const handle = handleOf(plan, name);
    const parts = await this.partsFor(request.provider);
    this.remind();
    return this.store.change(async (writer) => {
      const before = this.store.read(name);
      if ((before?.revision ?? null) !== handle.revision) throw outOfDate(`the stack '${name}' has changed`);
      const exportIndex = new ExportIndex(this.store, name);
      const rehearsed = await rehearse(request, before, parts, exportIndex, handle);
      if (rehearsed.handle.reads !== handle.reads) throw outOfDate(`a stack that '${name}' reads from has changed`);
      return carryOut(request, rehearsed, { writer, exportIndex, before });
    });
  }

  async destroy(name: string): Promise<Operation> {
    const current = (): StackRecord | undefined => {
      const record = this.store.inspect(name) ?? this.missing(name);
      if (!(record instanceof UnreadableStack)) return record;
      if (record.status === 'DAMAGED') return undefined;
      throw record;
    };
    // Checked before locking too, because taking the lock would create the folder for a stack that does not exist.
    current();
    this.remind();
    return this.store.change(async (writer) =>
      tearDown(name, { writer, exportIndex: new ExportIndex(this.store, name), before: current() }),
    );
  }

  async drift(name: string): Promise<Drift> {
    return driftOf(this.store.read(name) ?? this.missing(name));
  }

  async planRecovery(name: string, choices: RecoveryChoices): Promise<RecoveryPlan | undefined> {
    const record = this.store.inspect(name);
    return record && !(record instanceof UnreadableStack) ? planRecovery(record, choices) : undefined;
  }

  async recover(name: string, plan: RecoveryPlan): Promise<Operation> {
    this.remind();
    return this.store.change(async (writer) => {
      const before = this.store.read(name);
      if (!before || before.revision !== plan.handle) throw changedSincePlanned(name, before?.status ?? 'gone');
      const transaction = { writer, exportIndex: new ExportIndex(this.store, name), before };
      return plan.deletesStack ? tearDown(name, transaction) : rollBack(before, transaction);
    });
  }

  async unprotect(name: string): Promise<void> {
    await this.store.change(async (writer) => {
      const before = this.store.read(name) ?? this.missing(name);
      new ExportIndex(this.store, name).commit(writer, before, { ...before, terminationProtection: false });
    });
  }

  async validate(request: DeployRequest): Promise<Problem[]> {
    const parts = await this.partsFor(request.provider);
    const { parameters } = parts.language.outline(request.bundle ?? (await this.template(request.name)));
    const unset = Object.entries(parameters)
      .filter(([name, info]) => info.default === undefined && own(request.parameters, name) === undefined)
      .map(([name]) => name)
      .filter((name) => !request.keep.includes(name));
    if (unset.length > 0) {
      this.notify(`the local location did not evaluate the template, for lack of a value for ${unset.join(', ')}`);
      return [];
    }
    const before = request.mode === 'update' ? this.store.read(request.name) : undefined;
    try {
      const { failure } = await rehearse(request, before, parts, new ExportIndex(this.store, request.name));
      return failure ? [{ message: `${pathOf(failure.stack, failure.id)}: ${failure.reason}` }] : [];
    } catch (error) {
      if (error instanceof SparkleError) return [...error.problems];
      throw error;
    }
  }

  private checkMode({ name, mode, provider }: DeployRequest, before: StackRecord | undefined): void {
    if (!before && mode === 'update') this.missing(name);
    if (!before) return;
    const refuse = (message: string, hint: string): never => {
      throw new SparkleError({ message: `the local stack '${name}' ${message}`, hint });
    };
    const afresh = `first run sfn destroy ${name} with this location`;
    const recover = `for the way out, run sfn recover ${name} with this location`;
    const broken = STATES[before.status] === 'broken';
    if (mode === 'create')
      refuse('already exists', broken ? recover : `to change it, run sfn update ${name} with this location`);
    if (broken) refuse(`is in ${before.status} and cannot be updated`, recover);
    if (before.provider !== provider) refuse(`is for ${before.provider}, but the template is for ${provider}`, afresh);
  }

  private missing(name: string): never {
    throw new SparkleError({
      message: `no stack named '${name}' in the local location`,
      hint: suggest(name, this.store.names()),
    });
  }

  private remind(): void {
    if (!this.reminded) this.notify(REMINDER);
    this.reminded = true;
  }
}

function handleOf({ handle }: Plan, name: string): PlanHandle {
  const sound =
    isMap(handle) &&
    isMap(handle.standIns) &&
    isMap(asMap(handle.bundle).document) &&
    [handle.salt, handle.nonce].every((is) => typeof is === 'string');
  if (sound && handle.stack === name) return handle as PlanHandle;
  throw new SparkleError({ message: `this is not a plan for the local stack '${name}'`, hint: 'make a new plan' });
}

function outOfDate(what: string): SparkleError {
  return new SparkleError({ message: `${what} since this plan was made`, hint: 'make a new plan' });
}
