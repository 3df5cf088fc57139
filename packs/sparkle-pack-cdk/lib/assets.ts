import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { AssetStaging, FileAssetLocation, FileAssetSource, Stack } from 'aws-cdk-lib';
import type { Asset, Builder } from 'sparkleformation';
import type { Core } from './load.js';
import type { Placeholders } from './placeholders.js';
import { isRecord } from './records.js';

/** The property that holds the code, for the types whose size limits are checked before an upload. */
const CODE_PROPERTIES: Readonly<Record<string, string>> = {
  'AWS::Lambda::Function': 'Code',
  'AWS::Lambda::LayerVersion': 'Content',
};

/** Turns the CDK's file assets into the template's own. */
export class FileAssets {
  /** Where the CDK stages and bundles files, and writes its template. */
  readonly folder: string = scratchFolder();
  private readonly byKey = new Map<string, () => Asset>();
  private isFolderUsed = false;

  constructor(
    private readonly core: Core,
    private readonly t: Builder,
    private readonly placeholders: Placeholders,
  ) {}

  add(stack: Stack, { fileName, sourceHash, packaging }: FileAssetSource): FileAssetLocation {
    if (fileName === undefined) throw new Error('an asset that is made by a command is not supported\ngive it a path');
    let made: Asset | undefined;
    const asset = (): Asset => (made ??= this.t.asset(this.pathOf(stack, resolve(this.folder, fileName))));
    const part = (name: 'bucket' | 'key' | 'uri' | 'url'): { Ref: string } =>
      this.placeholders.add(
        name === 'bucket' ? ['asset', name] : ['asset', name, sourceHash, packaging],
        () => asset()[name],
      );
    this.byKey.set(part('key').Ref, asset);
    const { Token } = this.core;
    return {
      bucketName: Token.asString(part('bucket')),
      objectKey: Token.asString(part('key')),
      httpUrl: Token.asString(part('url')),
      s3ObjectUrl: Token.asString(part('uri')),
    };
  }

  /** Gives a function or a layer its asset as a whole, as a template would. */
  inlineCode({ Type, Properties }: Record<string, unknown>): void {
    const key = CODE_PROPERTIES[String(Type)];
    const code = key && isRecord(Properties) ? Properties[key] : undefined;
    if (!isRecord(code) || Object.keys(code).length !== 2 || !isRecord(code.S3Key)) return;
    const asset = this.byKey.get(String(code.S3Key.Ref));
    if (asset) Object.assign(Properties as object, { [key as string]: asset() });
  }

  /** Staged files are read when the stack is deployed, so those stay until the process ends. */
  removeUnusedFolder(): void {
    if (!this.isFolderUsed) rmSync(this.folder, { recursive: true, force: true });
  }

  /** The source is used where staging only copied it, so that `--watch` follows it and warnings name it. */
  private pathOf(stack: Stack, staged: string): string {
    const staging = stack.node.findAll().find((each) => (each as AssetStaging).absoluteStagedPath === staged);
    const source = (staging as AssetStaging | undefined)?.sourcePath;
    if (source !== undefined && this.isSame(source, staged)) return source;
    this.isFolderUsed = true;
    return staged;
  }

  private isSame(source: string, staged: string): boolean {
    const [first, second] = [source, staged].map((path) => statSync(path, { throwIfNoEntry: false }));
    if (first?.isFile() && second?.isFile()) return readFileSync(source).equals(readFileSync(staged));
    if (!first?.isDirectory() || !second?.isDirectory()) return false;
    const { FileSystem, SymlinkFollowMode } = this.core;
    // Staging copies in what a link outside the folder leads to, so such a source is not the same.
    const hashOf = (folder: string): string => FileSystem.fingerprint(folder, { follow: SymlinkFollowMode.NEVER });
    // A bundle's source may be the whole project, which the first test saves from being hashed.
    return readdirSync(source).join('/') === readdirSync(staged).join('/') && hashOf(source) === hashOf(staged);
  }
}

/** `--watch` loads this module again at each change, so the process's one parent folder is kept in a global. */
const SCRATCH = Symbol.for('sparkle-pack-cdk.scratch');

function scratchFolder(): string {
  const shared = globalThis as { [SCRATCH]?: string };
  if (shared[SCRATCH] === undefined) {
    const parent = mkdtempSync(join(tmpdir(), 'sfn-cdk-'));
    process.once('exit', () => rmSync(parent, { recursive: true, force: true }));
    shared[SCRATCH] = parent;
  }
  return mkdtempSync(join(shared[SCRATCH], 'call-'));
}
