import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../../files/write.js';
import { type Problem, SparkleError } from '../../../support/errors.js';
import { own } from '../../../support/values.js';
import type { AssetStore } from '../../contract/assets.js';
import type { Drift } from '../../contract/drift.js';
import type {
  DeployRequest,
  Driver,
  DriverOptions,
  Operation,
  Plan,
  StackDetails,
  StackEvent,
  StackSummary,
} from '../../contract/driver.js';
import type { Bundle } from '../../contract/templates.js';
import { changedSincePlan } from '../../shared/stack-errors.js';
import { BESIDE_ROOT } from '../emit/assets.js';
import { filesOf } from '../model/files.js';
import { asDeployed, backendFor, type Handle, makePlan, planDigest, recordOf } from './plans/index.js';
import { PlanReader } from './plans/reader.js';
import { WorkingFolder } from './plans/working-folder.js';
import type { Diagnostic } from './replies.js';
import { Runs } from './runs.js';
import { type Backend, INIT } from './state/backend.js';
import { BACKEND_FILE, Location } from './state/location.js';
import { ephemeralIn } from './state/record.js';
import { State } from './state/state.js';

/** Validation gets no assets, so one that is missing is no fault of the template. */
const NO_ASSET = /no file exists at \S*assets\/[\da-f]{64}|assets\/[\da-f]{64}\S* no such file/;

export class TerraformDriver implements Driver {
  private readonly location: Location;
  private readonly runs: Runs;
  /** The version of each stack's state that was last described, which is what a removal is approved on. */
  private readonly described = new Map<string, string>();

  constructor(options: DriverOptions) {
    this.location = new Location(options);
    this.runs = new Runs(this.location);
  }

  async list(): Promise<StackSummary[]> {
    const stacks = new Map<string, StackSummary>();
    for await (const backend of this.location.candidates()) {
      for (const workspace of await backend.workspaces()) {
        const found = await backend.read(workspace);
        if (!found) continue;
        const name = backend.ownerOf(found);
        // What is listed can then be described, even if another stack's template led here.
        if (!this.location.readFile(name, BACKEND_FILE)) this.location.writeFile(name, BACKEND_FILE, backend.declared);
        const { status, state, provider, updated } = (await this.detailsOf(name, async () => found)) as StackDetails;
        stacks.set(name, { name, status, state, provider, updated });
      }
    }
    return [...stacks.values()];
  }

  describe(name: string): Promise<StackDetails | undefined> {
    return this.detailsOf(name, async () => (await this.location.find(name))?.state);
  }

  async secretOutputs(name: string): Promise<Pick<StackDetails, 'outputs' | 'nestedOutputs'>> {
    const { outputs, nestedOutputs } = (await this.location.require(name)).state.details(true);
    return { outputs, nestedOutputs };
  }

  /** The state does not show that an apply is running, nor every way in which one can fail. */
  private async detailsOf(name: string, read: () => Promise<State | undefined>): Promise<StackDetails | undefined> {
    const run = await this.runs.last(name);
    if (run && !run.outcome) {
      // A state that is being written may not be readable, and a new stack has none yet.
      const state =
        (await read().catch(() => undefined)) ??
        new State(name, { version: 4, lineage: '', serial: 0 }, this.location.engine.secrets);
      const reason = `Terraform runs as process ${run.pid} of this machine; SIGINT stops it safely`;
      return { ...state.details(), status: `${run.action}_IN_PROGRESS`, state: 'busy', reason };
    }
    const state = await read();
    if (!state) return undefined;
    this.described.set(name, state.version);
    const failure = run?.left === state.version && !run.outcome?.ok ? run.outcome : undefined;
    return {
      ...state.details(),
      ...(failure && { status: failure.status, state: 'failed', reason: failure.cause?.reason }),
    };
  }

  async template(name: string): Promise<Bundle> {
    const { document } = recordOf((await this.location.require(name)).state);
    return { document, files: filesOf(document) };
  }

  async plan(request: DeployRequest): Promise<Plan> {
    const [backend, state] = await backendFor(this.location, request);
    await this.refuseUnready(request.name, backend);
    const isReady = (await this.detailsOf(request.name, async () => state))?.state === 'ready';
    this.location.writeFile(request.name, BACKEND_FILE, backend.declared);
    return makePlan(this.location, request, backend, state, isReady);
  }

  async discard(plan: Plan): Promise<void> {
    const { name, id, version } = plan.handle as unknown as Handle;
    new WorkingFolder(this.location, name, id).remove();
    if (version === null) await this.location.lastBackend(name).removeIfUnused(name);
  }

  async apply(plan: Plan, { name, parameters }: DeployRequest): Promise<Operation> {
    const { name: _, digest, ephemeral, ...start } = plan.handle as unknown as Handle;
    const backend = this.location.lastBackend(name);
    await this.refuseUnready(name, backend);
    if (((await backend.read(name))?.version ?? null) !== start.version) throw changedSincePlan(name);
    const folder = new WorkingFolder(this.location, name, start.id);
    if (planDigest(folder, backend) !== digest) {
      const message = `Terraform's plan file for the stack '${name}' is gone or altered, or was made for another state`;
      throw new SparkleError({ message, hint: 'make a new plan' });
    }
    for (const key of Object.keys(ephemeral)) this.location.engine.secrets.add(own(parameters, key));
    this.described.delete(name);
    const invocation = folder.invocation(backend.workspaceOf(name), ephemeral, parameters);
    return this.runs.start(name, backend, invocation, start);
  }

  /** Only the resources are targets, so that the stack's record outlasts a removal that fails. */
  async destroy(name: string): Promise<Operation> {
    const found = await this.location.require(name);
    const { backend, state } = found;
    await this.refuseUnready(name, backend);
    if ((this.described.get(name) ?? state.version) !== state.version) throw changedSincePlan(name);
    const addresses = state.instances.map(({ address }) => address);
    const targets = new Set(addresses.map((address) => `-target=${/^[^.]+\.[^.[]+/.exec(address)?.[0]}`));
    const [folder, planning] = [new WorkingFolder(this.location, name), asDeployed(found)];
    await folder.plan(planning, ['-destroy', ...targets]);
    const invocation = folder.invocation(
      backend.workspaceOf(name),
      ephemeralIn(planning.source.document.variable),
      planning.values,
    );
    return this.runs.start(name, backend, invocation, {
      id: folder.id,
      action: 'DELETE',
      version: state.version,
      addresses,
    });
  }

  async drift(name: string): Promise<Drift> {
    const found = await this.location.require(name);
    const [folder, planning] = [new WorkingFolder(this.location, name), asDeployed(found)];
    const { reply, warnings } = await folder.plan(planning, ['-refresh-only']).finally(() => folder.remove());
    const { secrets, heldSecrets } = found.state;
    const resources = new PlanReader(reply, planning.source.document, secrets, {}, heldSecrets).drift();
    return { resources, unchecked: [], notes: warnings };
  }

  /** An asset waits in the location's folder for the plans that copy it. */
  async assets(): Promise<AssetStore> {
    const fileOf = (name: string): string => join(this.location.project.workFolder(), name);
    return {
      addressOf: (name) => ({ ...BESIDE_ROOT.addressOf(name), uri: fileOf(name) }),
      has: async (name) => existsSync(fileOf(name)),
      upload: async (name, file) => writeAtomically(fileOf(name), readFileSync(file), 0o600),
    };
  }

  /** Terraform keeps no events, so these are of the last apply. Of one from another checkout there is only the result. */
  async events(name: string): Promise<StackEvent[]> {
    const run = await this.runs.last(name);
    const known = [...(run?.events ?? [])];
    if (run && !run.outcome) return known;
    const { state } = await this.location.require(name);
    if (run && (run.left ?? run.version) === state.version) return known;
    const { status, updated: time = new Date().toISOString(), reason } = state.details();
    const phase = reason ? 'failed' : 'done';
    return [...known, { eventId: state.version, time, stack: '', id: name, type: 'workspace', status, phase, reason }];
  }

  async validate({ name, bundle }: DeployRequest): Promise<Problem[]> {
    const { engine } = this.location;
    const folder = new WorkingFolder(this.location, name);
    try {
      folder.write(filesOf(bundle?.document ?? {}));
      const invocation = folder.invocation('default');
      await engine.run(invocation, [...INIT, '-backend=false']);
      const { diagnostics } = await engine.json<{ diagnostics: Diagnostic[] }>(
        invocation,
        ['validate', '-json'],
        [0, 1],
      );
      const errors = diagnostics.filter(({ severity, detail = '' }) => severity === 'error' && !NO_ASSET.test(detail));
      return errors.map((each) => engine.problemOf(each));
    } finally {
      folder.remove();
    }
  }

  private async refuseUnready(name: string, backend: Backend): Promise<void> {
    const run = await this.runs.last(name);
    if (run && !run.outcome) throw new SparkleError(`the stack '${name}' is being changed by process ${run.pid}`);
    if (!existsSync(this.runs.rescueFile(name))) return;
    throw new SparkleError({
      message: `the state of the stack '${name}' is out of date`,
      hint: this.runs.rescueHint(name, backend),
    });
  }
}
