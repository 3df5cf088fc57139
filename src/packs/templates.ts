import { realpathSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { ANY_PROVIDER, DEFAULT_PROVIDER, type TemplateDefinition } from '../dsl/definitions/definitions.js';
import { isFile, stemOf } from '../files/listing.js';
import { SparkleError } from '../support/errors.js';
import { suggest } from '../support/names.js';
import { packOfFile, placeDefinition } from './definition-source.js';
import type { ModuleGraph } from './modules/graph.js';
import type { Pack } from './pack.js';
import { hasBaseLayer, layersToRun, placeOf, providersOf, refuseDuplicate } from './rainbow.js';
import { type DocumentImporter, notATemplate, type RankedTemplate, templatesIn } from './template-file.js';
import { type TemplateFile, TemplateIndex, templateKey, templateName } from './template-index.js';

export type TemplateReference = string | TemplateDefinition;

/** A template's layers, lowest first, and the provider that they compile for. */
export interface TemplateRainbow {
  readonly name: string;
  readonly provider: string;
  readonly layers: readonly RankedTemplate[];
}

/** Finds templates, and loads only the files that can matter. */
export class Templates {
  private readonly loaded = new Map<string, Promise<RankedTemplate[]>>();
  private listing: TemplateIndex | undefined;

  constructor(
    private readonly packs: readonly Pack[],
    private readonly modules: ModuleGraph,
    private readonly providers: readonly string[],
    private readonly importDocument: DocumentImporter,
    /** Runs the loading of a file, and notes the async work that its top level starts. */
    private readonly track: <T>(load: () => Promise<T>) => Promise<T>,
  ) {}

  get index(): TemplateIndex {
    this.listing ??= new TemplateIndex(this.packs);
    return this.listing;
  }

  /** The templates that one file holds, if any. */
  load(item: TemplateFile): Promise<RankedTemplate[]> {
    const loading =
      this.loaded.get(item.file) ?? this.track(() => templatesIn(item, this.modules, this.importDocument));
    this.loaded.set(item.file, loading);
    return loading;
  }

  /** Finds a template by name, path or definition. `from` is the file that asks for it, if any. */
  async find(which: TemplateReference, wanted: string | undefined, from?: string): Promise<TemplateRainbow> {
    const seen = typeof which === 'string' ? await this.atPath(which, from) : [placeDefinition(this.packs, which)];
    const [given] = seen;
    // A template given by path or as a value is the top layer. Lower packs are searched only if it merges.
    const merges = seen.some(({ definition }) => definition.layering === 'merge');
    let files: TemplateFile[] = [];
    if (!given) files = this.index.filesNamed(which as string);
    else if (merges) files = this.index.filesNamed(given.name).filter(({ rank }) => rank < given.rank);

    let provider = wanted ?? this.choose(seen);
    for (const rank of [...new Set(files.map((item) => item.rank))].reverse()) {
      const inPack = files.filter((item) => item.rank === rank);
      seen.push(...(await this.loadPack(inPack, provider ?? DEFAULT_PROVIDER)));
      provider ??= this.choose(seen);
      if (provider && hasBaseLayer(layersToRun(seen, provider), provider)) break;
    }

    const [first] = seen;
    if (!first || !provider) throw files[0] ? notATemplate(files[0].file) : this.notFound(which as string);
    const layers = layersToRun(seen, provider);
    if (layers.length > 0) return { name: first.name, provider, layers };
    throw new SparkleError({
      message: `provider mismatch: the template '${first.name}' is for ${providersOf(seen)}, not for ${provider}`,
      related: [placeOf(first)],
      hint: `add one for ${provider}, such as ${stemOf(first.name)}.${provider}.ts, or declare it with provider: 'any'`,
    });
  }

  /** A file such as `network.azure.ts` stays unloaded if another one serves the provider. */
  private async loadPack(files: readonly TemplateFile[], provider: string): Promise<RankedTemplate[]> {
    const foreign = (item: TemplateFile): boolean =>
      this.providers.some((name) => name !== provider && item.file.includes(`${stemOf(item.file)}.${name}.`));
    const found: RankedTemplate[] = [];
    for (const group of [files.filter((item) => !foreign(item)), files.filter(foreign)]) {
      if (layersToRun(found, provider).length > 0) break;
      for (const item of group) {
        for (const template of await this.load(item)) {
          refuseDuplicate(template, found);
          found.push(template);
        }
      }
    }
    return found;
  }

  private choose(seen: readonly RankedTemplate[]): string | undefined {
    const providers = new Set(seen.map(({ definition }) => definition.provider));
    if (providers.has(DEFAULT_PROVIDER) || providers.has(ANY_PROVIDER)) return DEFAULT_PROVIDER;
    if (providers.size < 2) return [...providers][0];
    throw new SparkleError({
      message: `the template '${seen[0]?.name}' exists for ${providersOf(seen)}`,
      hint: 'choose one with --provider',
    });
  }

  /** Loads the template at a path. A name with no dot or slash is never treated as a path. */
  private async atPath(path: string, from: string | undefined): Promise<RankedTemplate[]> {
    if (!/[./\\]/.test(path)) return [];
    const folders = [
      from === undefined ? '.' : dirname(from),
      ...this.packs.slice(-1).flatMap((root) => [root.home, root.folder]),
    ];
    const match = folders.map((folder) => resolve(folder, path)).find(isFile);
    if (match === undefined) return [];
    const file = realpathSync(match);
    const where = packOfFile(this.packs, file);
    const within = relative(this.packs[where.rank]?.folder ?? '', match).replaceAll(sep, '/');
    const name = within.startsWith('..') ? stemOf(match) : templateName(within);
    const found = await this.load({ name, file, ...where });
    if (found.length === 0) throw notATemplate(file);
    return [...found];
  }

  private notFound(name: string): SparkleError {
    const names = this.index.all().map((item) => item.name);
    const folder = this.packs.at(-1)?.folder;
    const asFile = templateKey(name) !== templateKey(templateName(name));
    return new SparkleError({
      message: asFile ? `no template file ${name}` : `no template named '${name}'`,
      hint:
        suggest(asFile ? stemOf(name) : name, names) ??
        `there are no templates in ${folder}; sfn init starts a project`,
    });
  }
}
