import { compileIn } from '../../compiler/compile.js';
import type { AssetFile } from '../../files/assets/asset-file.js';
import { templateAsset } from '../../files/assets/build.js';
import { missingPart, partOf } from '../../providers/neutral/parts.js';
import type { TemplateSource } from '../../typing/arguments.js';
import { targetOf } from '../operations/find-target.js';
import type { Session } from '../operations/session.js';
import type { PackageOptions } from '../options.js';
import { compileOptionsFor } from '../plans/compile.js';
import { destinationOf } from './store.js';
import type { PackageResult } from './types.js';
import { uploadAssets } from './upload.js';

/** Uploads a template's assets and children, and gives a root template that any tool can deploy. */
export async function packageTemplate(
  session: Session,
  file: TemplateSource,
  options: PackageOptions,
): Promise<PackageResult> {
  // No entry of `stacks` applies, since the argument names a template and not a stack.
  const target = await targetOf(session, '', { ...options, file });
  const location = target.location.name;
  const subject = { command: 'package', location };
  return session.run(subject, async () => {
    const { observer } = session;
    const compilation = await compileIn(session.project, file, compileOptionsFor(session, target));
    const { provider, root, emitted } = compilation;
    const support = await partOf(provider, 'assets')();
    if (!support.linkChildren) throw missingPart(provider, 'assets');
    for (const warning of compilation.warnings) observer.onWarning?.(warning);
    await session.callbacks.template(subject, compilation);
    if (emitted.settings) {
      observer.onWarning?.({
        message: 'the packaged template does not hold its stack policy, which is set on the stack',
        hint: 'set the policy with the tool that deploys the template, or deploy it with sfn',
      });
    }

    const files = new Map<string, AssetFile>(compilation.assets.map((asset) => [asset.name, asset]));
    const destination = root.children.size > 0 ? await destinationOf(session, target, support) : support.standIn();
    const document = support.linkChildren(emitted.document, (text, path) => {
      const child = templateAsset([root.template, ...path].join('/'), text);
      files.set(child.name, child);
      return destination.addressOf(child.name).url;
    });
    const assets = await uploadAssets(session, target, [...files.values()]);
    if (assets.length < files.size) {
      observer.onNotice?.(
        `the location '${location}' has no bucket: nothing was uploaded, and the addresses are stand-ins`,
      );
    }
    return { location, document, assets };
  });
}
