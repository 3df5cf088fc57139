import { existsSync, realpathSync } from 'node:fs';
import { type Origin, problemAt } from '../../dsl/origin.js';
import { plain } from '../../dsl/tree/branch.js';
import type { ValueMap } from '../../dsl/values/value.js';
import { type AssetRequest, type BuiltAsset, buildAsset } from '../../files/assets/build.js';
import { watchedSources } from '../../files/assets/watched.js';
import { isFile, stemOf } from '../../files/listing.js';
import { packOfFile } from '../../packs/definition-source.js';
import type { AssetSize, AssetSupport, AssetUse } from '../../providers/contract/assets.js';
import { imagesAreNotBuilt } from '../../providers/neutral/images.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { asList } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';
import { type Composing, compose } from '../compose/index.js';
import type { PackagingOptions } from './options.js';
import { missingSource, type Source, sourceOf } from './sources.js';
import { originAt } from './tree-edits.js';

/** One template, with what each of its assets and local paths turned out to be. */
export interface CollectedStack {
  readonly composed: Composed;
  readonly body: ValueMap;
  /** In the order that `rewrite` visits them. */
  readonly uses: readonly CollectedUse[];
  /** Those of `t.nest`. */
  readonly children: readonly CollectedStack[];
}

/** With neither an asset nor a template, the value is left as it is. */
export interface CollectedUse {
  readonly use: AssetUse;
  readonly source: Source;
  readonly asset?: BuiltAsset;
  readonly template?: CollectedStack;
}

/** Finds and hashes the assets of a tree of stacks. Every problem goes to the compile's report. */
export class Collector {
  private readonly built = new Map<string, Promise<BuiltAsset>>();
  /** An asset that several properties use is warned of at the first. */
  private readonly warned = new Set<BuiltAsset>();

  constructor(
    private readonly shared: Composing,
    private readonly support: AssetSupport,
    private readonly options: PackagingOptions,
  ) {}

  /** `chain` has the local template files that lead to this stack. */
  async stack(composed: Composed, chain: readonly string[] = []): Promise<CollectedStack> {
    const { root } = composed.tree;
    const body = plain(root) as ValueMap;
    const found: AssetUse[] = [];
    this.support.rewrite(body, (use) => {
      found.push(use);
      return use.value;
    });
    const uses: CollectedUse[] = [];
    for (const use of found) {
      const source = sourceOf(use, originAt(root, use.path), this.shared.project.home);
      try {
        uses.push({ use, source, ...(await this.resolve(use, source, composed, chain)) });
      } catch (error) {
        if (!(error instanceof SparkleError)) throw error;
        for (const problem of error.problems) this.shared.report.error(placed(problem, source.origin));
      }
    }
    // Without assets, `validate` gives these as warnings of its own.
    const isChecked = this.options.assets !== 'children' || this.shared.hasAssets;
    for (const { severity, message, hint, path } of isChecked ? this.support.check(body, uses.flatMap(sizeOf)) : []) {
      const isError = severity === 'error' && this.options.assets !== 'paths';
      this.shared.report[isError ? 'error' : 'warn'](problemAt(originAt(root, path), message, hint));
    }
    const children: CollectedStack[] = [];
    for (const child of composed.children.values()) children.push(await this.stack(child, chain));
    return { composed, body, uses, children };
  }

  private async resolve(
    use: AssetUse,
    source: Source,
    owner: Composed,
    chain: readonly string[],
  ): Promise<Pick<CollectedUse, 'asset' | 'template'>> {
    const { value, property } = use;
    const asset = typeof value === 'string' ? undefined : value;
    const mode = this.options.assets;
    const isFollowed =
      mode === 'deploy' || (mode === 'children' && property?.nests !== undefined && isFile(source.path));
    // A stack that has both t.nest and a URL is reported when it is emitted.
    if (!asset && (!isFollowed || owner.children.has(property?.nests ?? ''))) return {};
    if (property?.takes === 'image') {
      throw new SparkleError(imagesAreNotBuilt(`${property.name} is given the local path '${source.text}'`));
    }
    if (asset && !asset.part && !property) {
      throw new SparkleError({
        message: `${use.path.join('.')} cannot take the asset '${source.text}' as a whole`,
        hint: "use the asset's .bucket, .key, .uri or .url here",
      });
    }
    if (!existsSync(source.path)) {
      watchedSources.files.add(source.path);
      if (asset || !property?.optional) throw new SparkleError(missingSource(use, source));
      this.shared.report.warn(missingSource(use, source));
      return {};
    }
    if (property?.takes === 'template' && isFollowed && !asset?.part) {
      return { template: await this.template(use, source, owner, chain) };
    }
    const { bundle, build, exclude } = asset?.source ?? {};
    const built = await this.build({
      path: source.path,
      bundle: bundle === true ? {} : bundle || undefined,
      build,
      exclude: asList(exclude),
      needsArchive: property?.takes === 'archive',
    });
    if (!this.warned.has(built))
      for (const each of built.warnings) this.shared.report.warn(placed(each, source.origin));
    this.warned.add(built);
    return { asset: built };
  }

  private build(request: AssetRequest): Promise<BuiltAsset> {
    // Only a single file comes out differently where an archive is needed.
    const key = JSON.stringify({
      ...request,
      needsArchive: request.needsArchive && !request.bundle && isFile(request.path),
    });
    const building = this.built.get(key) ?? buildAsset(request, this.options.signal);
    this.built.set(key, building);
    return building;
  }

  private async template(
    { property }: AssetUse,
    { path, text, origin }: Source,
    owner: Composed,
    chain: readonly string[],
  ): Promise<CollectedStack> {
    const { project, provider } = this.shared;
    const file = realpathSync(path);
    watchedSources.files.add(file);
    if (chain.includes(file)) {
      const cycle = [...chain.slice(chain.indexOf(file)), file].map((each) => stemOf(each)).join(' → ');
      throw new SparkleError({ message: `the template '${text}' nests itself (${cycle})`, hint: 'break the cycle' });
    }
    const isReadable = isFile(file) && !/\.[cm]?[jt]s$/.test(file);
    const definition = isReadable ? await (await import('../imported.js')).importTemplate(path, project) : undefined;
    if (definition?.provider !== provider.name) {
      throw new SparkleError({
        message: `${property?.name} names '${text}', which is not a JSON or YAML template for ${provider.name}`,
        hint: 'name the file of a template; to nest one that is written in TypeScript, use t.nest',
      });
    }
    const name = stemOf(path);
    const layers = [{ definition, name, file: path, ...packOfFile(project.packs, file) }];
    const rainbow = { name, provider: provider.name, layers };
    const id = property?.nests;
    const child =
      id !== undefined && origin
        ? await compose(this.shared, rainbow, owner, { name: id, which: definition, compileParameters: {}, origin })
        : await compose(this.shared, rainbow);
    return this.stack(child, [...chain, file]);
  }
}

function sizeOf({ use, asset }: CollectedUse): AssetSize[] {
  if (!asset || (typeof use.value !== 'string' && use.value.part === 'bucket')) return [];
  return [{ use, contents: asset.contents, bytes: asset.contents.reduce((sum, { bytes }) => sum + bytes, 0) }];
}

/** A problem inside the asset, such as a syntax error, keeps its own place and also names the line that asked for it. */
function placed(problem: Problem, origin: Origin | undefined): Problem {
  if (problem.context) return problem;
  const asking = problemAt(origin, problem.message, problem.hint);
  if (!problem.place) return asking;
  return { ...problem, related: [...(problem.related ?? []), ...asList(asking.place)] };
}
