import type { Value } from '../../dsl/values/value.js';
import type { AssetFile } from '../../files/assets/asset-file.js';
import { type BuiltAsset, templateAsset } from '../../files/assets/build.js';
import type { AssetAddress, AssetDestination } from '../../providers/contract/assets.js';
import { partOf } from '../../providers/neutral/parts.js';
import { Compilation } from '../compilation.js';
import type { Composed } from '../compose/composed.js';
import type { Composing } from '../compose/index.js';
import { type CollectedStack, type CollectedUse, Collector } from './collect.js';
import type { Packaged, PackagingOptions } from './options.js';
import { removeAt, storeChanges } from './tree-edits.js';

/** Replaces the assets in a tree of composed templates with their addresses. It zips and uploads nothing. */
export async function packageAssets(shared: Composing, root: Composed, options: PackagingOptions): Promise<Packaged> {
  const { provider, report } = shared;
  const support = await partOf(provider, 'assets')();
  const collected = await new Collector(shared, support, options).stack(root);
  report.raise();
  const destination: AssetDestination =
    (hasUploads(collected) && (await options.destination?.(support))) || support.standIn();
  const files = new Map<string, AssetFile>();
  const built = new Set<BuiltAsset>();
  let namesBucket = false;

  function add(file: AssetFile): AssetAddress {
    files.set(file.name, file);
    return destination.addressOf(file.name);
  }

  function replacementFor({ use, source, asset, template }: CollectedUse): Value {
    const { value, property } = use;
    const part = typeof value === 'string' ? undefined : value.part;
    if (template && !template.composed.parent) {
      const { emitted } = new Compilation(provider, template.composed, 'none', report, substitute(template));
      const linked = support.linkChildren?.(emitted.document, (text) => add(templateAsset(source.path, text)).url);
      return property?.valueFor(add(templateAsset(source.path, JSON.stringify(linked)))) ?? value;
    }
    if (!asset) return value;
    built.add(asset);
    // The bucket is the same whatever form the file takes, so naming it is no reason to upload this one.
    const address = part === 'bucket' ? destination.addressOf(asset.file.name) : add(asset.file);
    namesBucket ||= part !== undefined && part !== 'key';
    if (part) return address[part];
    return options.assets === 'paths' || !property ? asset.file.name : property.valueFor(address);
  }

  function substitute({ composed, body, uses, children }: CollectedStack): Pick<Packaged, 'localChildren'> {
    const values = uses.map(replacementFor);
    let next = 0;
    const rewritten = uses.length > 0 ? support.rewrite(body, () => values[next++] as Value) : body;
    storeChanges(composed.tree.root, body, rewritten);
    const nested = uses.flatMap(({ use, template }) => {
      if (!template?.composed.parent) return [];
      removeAt(composed.tree.root, use.path);
      return [template];
    });
    const below = [...children, ...nested].flatMap((child) => substitute(child).localChildren);
    return { localChildren: [...nested.map((child) => child.composed), ...below] };
  }

  return { ...substitute(collected), files: [...files.values()], built: [...built], namesBucket };
}

function hasUploads({ uses, children }: CollectedStack): boolean {
  const uploads = ({ asset, template }: CollectedUse): boolean =>
    asset !== undefined || (template !== undefined && (!template.composed.parent || hasUploads(template)));
  return uses.some(uploads) || children.some(hasUploads);
}
