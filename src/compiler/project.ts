import { join, resolve } from 'node:path';
import { isDocument, listFiles } from '../files/listing.js';
import { Blocks } from '../packs/blocks.js';
import { ModuleGraph } from '../packs/modules/graph.js';
import { findPacks, type Pack } from '../packs/pack.js';
import { SCHEMAS_FOLDER } from '../packs/template-index.js';
import { Templates } from '../packs/templates.js';
import type { Provider, ProviderOptions } from '../providers/contract/provider.js';
import { loadProvider, PROVIDER_NAMES } from '../providers/index.js';
import type { Problem } from '../support/errors.js';
import { asList, asMap } from '../support/values.js';
import { AsyncWork } from './compose/async-work.js';

/** Where templates, packs and schemas are found. */
export interface ProjectOptions {
  /** The folder that holds `sparkleformation/`. The working folder, if absent. */
  readonly baseDirectory?: string;
  /** npm modules, or folders from the base directory. The last listed wins. */
  readonly sparklePack?: string | readonly string[];
  /** Files of third-party resource schemas, from the base directory, beside those in the packs' `schemas/`. */
  readonly resourceSchemas?: readonly string[];
}

export interface SharedModules {
  /** The modules that the configuration has loaded, so that a file that templates also import runs only once. */
  readonly modules?: ModuleGraph;
}

/** A root and its packs. Each file is loaded at most once, however many templates are compiled. */
export class Project {
  /** Lowest first; the root is last. */
  readonly packs: readonly Pack[];
  readonly home: string;
  readonly modules: ModuleGraph;
  readonly templates: Templates;
  /** The async work that the top-level statements of the modules start. */
  readonly moduleWork = new AsyncWork<true>(() => this.modules.isEvaluating() || undefined);
  /** What reading the schemas found, such as a duplicate key. */
  readonly schemaWarnings: Problem[] = [];
  private readonly providers = new Map<string, Promise<Provider>>();
  private loadingBlocks: Promise<Blocks> | undefined;
  private loadingSchemas: Promise<ProviderOptions['schemas']> | undefined;

  constructor(private readonly options: ProjectOptions & SharedModules = {}) {
    this.modules = options.modules ?? new ModuleGraph();
    this.packs = findPacks(options.baseDirectory ?? '.', asList(options.sparklePack));
    this.home = this.packs.at(-1)?.home ?? '.';
    this.templates = new Templates(
      this.packs,
      this.modules,
      PROVIDER_NAMES,
      async (file) => (await import('./imported.js')).importTemplate(file, this),
      (load) => this.moduleWork.during(load, { keepsPending: true }),
    );
  }

  blocks(): Promise<Blocks> {
    this.loadingBlocks ??= Blocks.load(this.packs, this.modules);
    return this.loadingBlocks;
  }

  /** A provider that knows this project's third-party types. */
  provider(name: string): Promise<Provider> {
    const loading = this.providers.get(name) ?? this.schemas().then((schemas) => loadProvider(name, { schemas }));
    this.providers.set(name, loading);
    return loading;
  }

  schemas(): Promise<ProviderOptions['schemas']> {
    this.loadingSchemas ??= this.readSchemas();
    return this.loadingSchemas;
  }

  private async readSchemas(): Promise<ProviderOptions['schemas']> {
    const shipped = this.packs.flatMap((pack) => {
      const folder = join(pack.folder, SCHEMAS_FOLDER);
      return listFiles(folder)
        .filter(isDocument)
        .map((name) => join(folder, name));
    });
    const files = [...shipped, ...(this.options.resourceSchemas ?? []).map((file) => resolve(this.home, file))];
    if (files.length === 0) return [];
    const { readDocument } = await import('../files/document.js');
    const { readLargeJson } = await import('../files/large-json.js');
    return Promise.all(
      files.map(async (file) => {
        const large = readLargeJson(file);
        const { value, warnings } = large === undefined ? await readDocument(file) : { value: large, warnings: [] };
        this.schemaWarnings.push(...warnings);
        if (value === null) this.schemaWarnings.push({ message: 'this file of schemas is empty', place: { file } });
        return { file, schema: asMap(value) };
      }),
    );
  }
}
