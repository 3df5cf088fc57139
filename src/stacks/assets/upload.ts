import { chmodSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AssetFile } from '../../files/assets/asset-file.js';
import { inTemporaryFolder } from '../../files/temporary.js';
import type { AssetStore } from '../../providers/contract/assets.js';
import type { DeployRequest } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import { inTurns } from '../../support/turns.js';
import type { Session } from '../operations/session.js';
import { commandFor, type Target } from '../operations/target.js';
import { storeOf } from './store.js';
import type { PublishedAsset, UploadProgress } from './types.js';

const ASSETS_AT_ONCE = 2;
const LOOKS_AT_ONCE = 16;

/** The uploads that are running, by address, so that stacks which share an asset send it once. */
const running = new WeakMap<Session, Map<string, Promise<void>>>();

/** Zips and uploads the assets that the stack's bucket lacks. In the local location it does nothing. */
export async function uploadAssets(
  session: Session,
  target: Target,
  assets: readonly AssetFile[],
): Promise<PublishedAsset[]> {
  const store = assets.length > 0 ? await storeOf(target) : undefined;
  if (!store) return [];
  const uploads = running.get(session) ?? new Map<string, Promise<void>>();
  running.set(session, uploads);
  const missing = new Set<AssetFile>();
  await inTurns(assets, LOOKS_AT_ONCE, async (asset) => (await store.has(asset.name)) || missing.add(asset));
  await inTurns([...missing], ASSETS_AT_ONCE, (asset) => {
    const { uri } = store.addressOf(asset.name);
    const upload = uploads.get(uri) ?? send(session, store, asset).finally(() => uploads.delete(uri));
    uploads.set(uri, upload);
    return upload;
  });
  return assets.map((asset) => {
    const { name, source } = asset;
    return { name, source, uri: store.addressOf(name).uri, uploaded: missing.has(asset) };
  });
}

/** A saved plan's assets were uploaded when it was made. Without them, the stack would fail half way. */
export async function checkUploaded(target: Target, request: DeployRequest): Promise<void> {
  const { assets: names = [] } = request;
  const store = names.length > 0 ? await (await target.location.driver()).assets?.(request) : undefined;
  if (!store) return;
  await inTurns(names, LOOKS_AT_ONCE, async (name) => {
    if ((await store.has(name)) !== false) return;
    throw new SparkleError({
      message: `this plan needs ${store.addressOf(name).uri}, which is no longer in the bucket`,
      hint: `make a new plan, which uploads it again: ${commandFor('plan', target)} --plan-name NAME`,
    });
  });
}

/** The archive goes through a temporary file, so that a part can be sent again without being held in memory. */
async function send({ observer }: Session, store: AssetStore, asset: AssetFile): Promise<void> {
  const { name, source } = asset;
  const { signal } = observer;
  const { uri } = store.addressOf(name);
  const report = (phase: UploadProgress['phase'], bytes: number, total: number): void =>
    observer.onUpload?.({ name, source, uri, phase, bytes, total });
  try {
    await inTemporaryFolder(tmpdir(), async (folder) => {
      const file = join(folder, 'upload');
      report('preparing', 0, asset.bytes);
      await asset.write(file, (bytes) => {
        signal?.throwIfAborted();
        report('preparing', bytes, asset.bytes);
      });
      chmodSync(file, 0o600);
      const { size } = statSync(file);
      report('uploading', 0, size);
      await store.upload(name, file, (bytes) => report('uploading', bytes, size), signal);
      report('done', size, size);
    });
  } catch (error) {
    throw signal?.aborted
      ? new SparkleError(`cancelled: ${source} was not uploaded, and no stack was changed for it`)
      : error;
  }
}
