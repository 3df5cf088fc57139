import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isInside } from '../../../../files/listing.js';
import { writeAtomically } from '../../../../files/write.js';
import { SparkleError } from '../../../../support/errors.js';
import { asList, asMap, isMap, type Json, type JsonMap } from '../../../../support/values.js';
import type { DriverOptions, ProjectAccess } from '../../../contract/driver.js';
import { readLocation, refuseLocation } from '../../../shared/location-settings.js';
import { noSuchStack } from '../../../shared/stack-errors.js';
import { Engine, parseObject } from '../engine.js';
import { findBinary, VOCABULARY } from '../settings.js';
import { Backend } from './backend.js';
import type { State } from './state.js';

const FORMAT_VERSION = 1;
/** Says which backend a stack was last found or planned in. */
export const BACKEND_FILE = 'backend.json';

export interface Found {
  readonly backend: Backend;
  readonly state: State;
}

/** Finds the stacks of one location. Its own files only save time: all that they say can be learnt again. */
export class Location {
  readonly engine: Engine;
  readonly project: ProjectAccess;
  private readonly stateDirectory: string | undefined;
  private readonly backends = new Map<string, Backend>();

  constructor(readonly options: DriverOptions) {
    const { binary, stateDirectory } = readLocation(options, VOCABULARY);
    this.project = options.project ?? refuseLocation(options, 'Terraform runs only within a project');
    this.engine = new Engine(findBinary(options, this.project.folder, binary));
    this.stateDirectory = stateDirectory;
  }

  /** The path of one of our files about a stack. */
  fileOf(name: string, ...parts: string[]): string {
    if (/^\w[\w.-]*$/.test(name)) return join(this.project.workFolder(), 'stacks', name, ...parts);
    throw new SparkleError({
      message: `'${name}' cannot name a Terraform workspace`,
      hint: "use letters, digits, '_', '.' and '-'",
    });
  }

  /** A file that is damaged, or that another release wrote, counts as absent. */
  readFile<Data>(name: string, file: string): Data | undefined {
    const path = this.fileOf(name, file);
    const held = asMap((existsSync(path) && parseObject(readFileSync(path, 'utf8'))) as JsonMap);
    return held.formatVersion === FORMAT_VERSION && isMap(held.data) ? (held.data as Data) : undefined;
  }

  writeFile(name: string, file: string, data: object): void {
    mkdirSync(this.fileOf(name), { recursive: true, mode: 0o700 });
    writeAtomically(this.fileOf(name, file), JSON.stringify({ formatVersion: FORMAT_VERSION, data }), 0o600);
  }

  /** The backend of a template, or else that of the `state_directory`. */
  backendOf(document: JsonMap): Backend | undefined {
    const merged = (blocks: Json | undefined): JsonMap => Object.assign({}, ...asList(blocks));
    const { backend: named, cloud, encryption } = merged(document.terraform);
    if (cloud) refuseLocation(this.options, "a 'cloud' block leaves the runs to HCP Terraform", 'use a backend');
    const { stateDirectory } = this;
    if (!named && stateDirectory === undefined) return undefined;
    // The workspaces get a folder of their own in the state_directory, since removing one deletes all that is in it.
    const written = named ? merged(named) : { local: { path: `${stateDirectory}/terraform.tfstate` } };
    const backend = written.local ? { local: this.localPaths(merged(written.local)) } : written;
    const made = new Backend(
      { terraform: { backend: named, encryption } } as JsonMap,
      { backend, encryption } as JsonMap,
      this.engine,
      this.project.workFolder(),
    );
    if (!this.backends.has(made.folder)) this.backends.set(made.folder, made);
    return this.backends.get(made.folder);
  }

  /** Terraform would take relative paths from the folder that it runs in, which does not last. */
  private localPaths({ path = 'terraform.tfstate', workspace_dir: folder }: JsonMap): JsonMap {
    const state = resolve(this.project.folder, String(path));
    const workspaces = resolve(this.project.folder, String(folder ?? join(dirname(state), 'terraform.tfstate.d')));
    if ([state, workspaces].some((each) => isInside(each, this.project.disposableFolder)))
      refuseLocation(
        this.options,
        `state cannot be kept in ${this.project.disposableFolder}`,
        'that folder may be deleted at any time: name another',
      );
    return { path: state, workspace_dir: workspaces };
  }

  /** The backends that may hold a stack, or any stack. Templates come last, since they have to be compiled. */
  async *candidates(name?: string): AsyncGenerator<Backend> {
    const stacks = join(this.project.workFolder(), 'stacks');
    const names = name === undefined && existsSync(stacks) ? readdirSync(stacks) : asList(name);
    const remembered = names.map((each) => this.readFile<JsonMap>(each, BACKEND_FILE) ?? {});
    const seen = new Set<Backend>();
    const unseen = (documents: readonly JsonMap[]): Backend[] =>
      documents
        .flatMap((document) => this.backendOf(document) ?? [])
        .filter((backend) => !seen.has(backend) && seen.add(backend));
    yield* unseen([...remembered, {}]);
    yield* unseen((await this.project.templates(name)).map(({ document }) => document));
    if (seen.size === 0) this.refuseNoBackend();
  }

  refuseNoBackend(): never {
    const hint = `give the template a backend, as in t.terraform.backend.gcs = { bucket: … }, or give the location a state_directory:
  locations: { ${this.options.location}: { provider: terraform, state_directory: state } }
if the template has a backend, name the template with --file, or list the stack under 'stacks'`;
    return refuseLocation(this.options, "nothing says where Terraform's state is kept", hint);
  }

  async find(name: string): Promise<Found | undefined> {
    for await (const backend of this.candidates(name)) {
      const state = await backend.read(name);
      if (!state || backend.ownerOf(state) !== name) continue;
      this.writeFile(name, BACKEND_FILE, backend.declared);
      return { backend, state };
    }
    return undefined;
  }

  /** The backend that a stack was last found or planned in. */
  lastBackend(name: string): Backend {
    return this.backendOf(this.readFile<JsonMap>(name, BACKEND_FILE) ?? {}) ?? this.refuseNoBackend();
  }

  async require(name: string): Promise<Found> {
    const found = await this.find(name);
    if (found) return found;
    throw noSuchStack(name, `the location '${this.options.location}'`);
  }
}
