import { basename, dirname, resolve } from 'node:path';
import { type BuildFailure, type BuildOptions, build, type Message, type Plugin } from 'esbuild';
import { type Problem, SparkleError } from '../../support/errors.js';
import { asList } from '../../support/values.js';
import { isFile } from '../listing.js';
import { ADDON_HINT, nativePackages } from './addons.js';
import { mapWithoutInstallPaths, withoutInstallPaths, withPlainExports } from './bundle-text.js';
import { type AssetContent, type Entry, memoryEntry } from './entries.js';
import { sensitiveFiles } from './sensitive.js';
import { watchedSources } from './watched.js';

export interface BundleSettings {
  readonly format?: 'cjs' | 'esm';
  readonly external?: readonly string[];
  readonly minify?: boolean;
  readonly sourcemap?: boolean;
  readonly target?: string;
}

/** What a bundle is made from. */
export interface BundledCode {
  readonly entry: SourceFile;
  /** The user's own files, which are those outside `node_modules`. */
  readonly sources: readonly SourceFile[];
  /** What the bundle has of one of them, without what is never used. */
  keptOf(source: SourceFile): Promise<string>;
}

/** Its name is its path from the entry's folder. */
export type SourceFile = AssetContent & { readonly from: string };

/** Each format gets what only the other has, so that dependencies of both kinds run. */
const FORMATS: Readonly<Record<'cjs' | 'esm', BuildOptions>> = {
  cjs: {
    outfile: 'index.js',
    define: {
      'import.meta.url': '__sfnMeta.url',
      'import.meta.dirname': '__sfnMeta.dirname',
      'import.meta.filename': '__sfnMeta.filename',
    },
    inject: ['sfn:import-meta'],
  },
  esm: {
    outfile: 'index.mjs',
    define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
    banner: {
      js: "import { createRequire as __sfnCreateRequire } from 'node:module';\nconst require = __sfnCreateRequire(import.meta.url);",
    },
  },
};

const IMPORT_META = `import { pathToFileURL } from 'node:url';
export const __sfnMeta = { url: /* @__PURE__ */ (() => pathToFileURL(__filename).href)(), dirname: /* @__PURE__ */ (() => __dirname)(), filename: /* @__PURE__ */ (() => __filename)() };`;

/** Builds a file and all that it imports into `index.js`, or into `index.mjs` if it has to be an ES module. */
export async function bundleEntries(
  entry: string,
  settings: BundleSettings,
): Promise<{ entries: Entry[]; warnings: Problem[]; bundle: BundledCode }> {
  const { external, minify, sourcemap, target = 'node20' } = settings;
  const format = settings.format ?? (/\.m[jt]s$/.test(entry) ? 'esm' : 'cjs');
  const folder = dirname(entry);
  try {
    const { outputFiles, metafile, warnings } = await build({
      ...FORMATS[format],
      entryPoints: [entry],
      absWorkingDir: folder,
      bundle: true,
      platform: 'node',
      format,
      target,
      external: asList(external),
      minify,
      sourcemap,
      write: false,
      metafile: true,
      logLevel: 'silent',
      plugins: [importMeta, runtimeSdk(asList(external)), recordSources],
    });
    const inputs = Object.keys(metafile.inputs);
    const fileOf = (name: string): SourceFile => ({
      name,
      bytes: metafile.inputs[name]?.bytes ?? 0,
      from: resolve(folder, name),
    });
    const filesLike = (pattern: RegExp): SourceFile[] =>
      inputs.filter((name) => pattern.test(name) && isFile(resolve(folder, name))).map(fileOf);
    const needsPlainExports = format === 'cjs' && metafile.inputs[basename(entry)]?.format === 'esm';
    const code = withoutInstallPaths(outputFiles.find(({ path }) => path.endsWith('js'))?.text ?? '', inputs);
    const entries = outputFiles.map(({ path, text }) => {
      if (path.endsWith('js')) return memoryEntry(basename(path), needsPlainExports ? withPlainExports(code) : code);
      return memoryEntry(basename(path), path.endsWith('.map') ? mapWithoutInstallPaths(text, code) : text);
    });
    // Only a bundle that is not minified says where each module starts.
    const keptOf = async (source: SourceFile): Promise<string> =>
      minify
        ? (await bundleEntries(entry, { ...settings, minify: false })).bundle.keptOf(source)
        : code
            .split(/^\/\/ /m)
            .filter((part) => part.startsWith(`${source.name}\n`))
            .join('');
    return {
      bundle: { entry: fileOf(basename(entry)), sources: filesLike(/^(?!.*node_modules\/).*\.[cm]?[jt]sx?$/), keptOf },
      entries: entries.sort((a, b) => (a.name < b.name ? -1 : 1)),
      warnings: [
        ...warnings.map((warning) => problemOf(warning, folder)),
        ...nativePackages(inputs, folder),
        ...sensitiveFiles(entry, filesLike(/\.json$/)),
      ],
    };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const needsModule =
      settings.format === undefined &&
      errors.some(({ text }) => text.includes('top-level await') || text.startsWith('Top-level await'));
    if (needsModule && format === 'cjs') return bundleEntries(entry, { ...settings, format: 'esm' });
    throw new SparkleError(
      errors.map((each) => problemOf({ ...each, text: `cannot bundle ${basename(entry)}: ${each.text}` }, folder)),
    );
  }
}

const importMeta: Plugin = {
  name: 'import-meta',
  setup(bundler): void {
    bundler.onResolve({ filter: /^sfn:import-meta$/ }, () => ({ path: 'import-meta', namespace: 'sfn' }));
    bundler.onLoad({ filter: /^import-meta$/, namespace: 'sfn' }, () => ({ contents: IMPORT_META }));
  },
};

/** It notes each file as it is loaded, so that a build that fails is watched too. */
const recordSources: Plugin = {
  name: 'record-sources',
  setup(bundler): void {
    bundler.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => {
      watchedSources.files.add(path);
      if (!path.includes('node_modules')) watchedSources.folders.add(dirname(path));
      return undefined;
    });
  },
};

/** Lambda's Node.js runtimes have the AWS SDK, so a client that is not installed is left to the runtime. */
function runtimeSdk(external: readonly string[]): Plugin {
  return {
    name: 'runtime-sdk',
    setup(bundler): void {
      if (external.includes('@aws-sdk/*')) return;
      bundler.onResolve({ filter: /^@aws-sdk\// }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || importer.includes('node_modules')) return undefined;
        const { errors } = await bundler.resolve(path, { kind, resolveDir, importer, pluginData: true });
        const text = `${path} is not installed, so the bundle leaves it to the Lambda runtime`;
        return errors.length > 0 ? { path, external: true, warnings: [{ text }] } : undefined;
      });
    },
  };
}

function problemOf({ text, location }: Message, folder: string): Problem {
  const isPackage = /^Could not resolve "[^./]|: Could not resolve "[^./]|is not installed/.test(text);
  const packageHint = "install the package, or if the runtime has it, write bundle: { external: ['NAME'] }";
  return {
    message: text,
    place: location
      ? { file: resolve(folder, location.file), line: location.line, column: location.column + 1 }
      : undefined,
    hint: /\.node"/.test(text) ? ADDON_HINT : isPackage ? packageHint : undefined,
  };
}
