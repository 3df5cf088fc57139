import { existsSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { compareOutlines } from '../../comparison/compare.js';
import type { Difference } from '../../comparison/difference.js';
import type { Compilation } from '../../compiler/compilation.js';
import { compileIn, type PipelineOptions } from '../../compiler/compile.js';
import { Project } from '../../compiler/project.js';
import { upward } from '../../files/listing.js';
import { PACK_FOLDER } from '../../packs/pack.js';
import type { Outline } from '../../providers/contract/templates.js';
import { partOf } from '../../providers/neutral/parts.js';
import { UsageError } from '../../support/errors.js';
import { inWrittenOrder } from '../../support/key-order.js';
import { parsePairs } from '../../support/pairs.js';
import type { StackOptions } from '../options.js';
import { generatedDifferences } from '../plans/generated.js';
import { prepare } from '../plans/prepare.js';
import { versionsOf } from '../plans/prepared-versions.js';
import { type ResolvedResources, resolveStack } from '../plans/resolved-stack.js';
import { targetOf } from './find-target.js';
import type { Session } from './session.js';
import { existing, subjectOf } from './target.js';

/** The options of `diffTemplates`. They apply to both templates. */
export type CompareOptions = Pick<
  StackOptions,
  'provider' | 'applyNesting' | 'compileParameters' | 'compileParametersFile' | 'compileParameterPairs'
>;

/** Compares a deployed stack with what an update would send. */
export async function diffStack(session: Session, name: string, options: StackOptions): Promise<Difference[]> {
  const target = await targetOf(session, name, options);
  if (target.options.file === undefined) {
    throw new UsageError({
      message: `no template was given to compare the stack '${name}' with`,
      hint: 'name one with --file',
    });
  }
  return session.run(subjectOf('diff', target), async () => {
    const current = await existing(target);
    const prepared = await prepare(session, target, { command: 'diff', current, lenient: true });
    const { deployed, outline, resolved, request } = prepared;
    const values = resolved.changes
      .filter(({ source }) => source !== 'default')
      .map(
        ({ name: id, before, after }): Difference => ({
          stack: '',
          kind: 'parameter',
          id,
          path: [],
          action: before === undefined ? 'add' : 'modify',
          before,
          after,
        }),
      );
    const how = { ...(await session.language(request.provider)), isLive: true };
    const { before, after } = await versionsOf(session, prepared);
    const written = compareOutlines(deployed as Outline, outline, how);
    return inWrittenOrder([...values, ...written, ...generatedDifferences(before, after, how)]);
  });
}

/** Compares the older template `against` with the template `file`. It needs no account. */
export function diffTemplates(
  session: Session,
  file: string | object,
  against: string | object,
  options: CompareOptions,
): Promise<Difference[]> {
  return session.run({ command: 'diff' }, async () => {
    const { settings, observer } = session;
    const common: PipelineOptions = {
      configured: settings,
      compileParametersFile: options.compileParametersFile,
      applyNesting: options.applyNesting ?? settings.applyNesting,
      ask: observer.askCompileParameter,
    };
    const next = await compileIn(session.project, file, {
      ...common,
      provider: options.provider ?? settings.provider,
      compileParameters: options.compileParameters,
      compileParameterPairs: options.compileParameterPairs,
    });
    for (const warning of next.warnings) observer.onWarning?.(warning);
    await session.callbacks.template({ command: 'diff' }, next);
    // The older template may lack a compile-time parameter that the newer one has.
    const pairs = parsePairs('--compile-parameters', options.compileParameterPairs ?? [], (name) =>
      /^[A-Za-z][\w-]*$/.test(name),
    );
    const { project, which } = baselineOf(session, against, next);
    const old = await compileIn(project, which, {
      ...common,
      provider: next.provider.name,
      stackName: next.root.template,
      compileParameters: { ...options.compileParameters, ...Object.fromEntries(pairs) },
      allowsUnknownNames: true,
    });
    const language = await partOf(next.provider, 'language')();
    const outlines = [language.outline(old.emitted), language.outline(next.emitted)] as const;
    const resourcesOf = (outline: Outline): ResolvedResources =>
      resolveStack({ outline, parameters: {} }, { language, stackName: next.root.template, outlines }).resources;
    const generated = generatedDifferences(resourcesOf(outlines[0]), resourcesOf(outlines[1]), language);
    return [...compareOutlines(...outlines, language), ...generated];
  });
}

/** A template in another checkout is built from that checkout's blocks, or their changes would not show. */
function baselineOf(
  session: Session,
  against: string | object,
  next: Compilation,
): { project: Project; which: string | object } {
  const here = { project: session.project, which: against };
  if (typeof against !== 'string' || !/[./\\]/.test(against) || !existsSync(against)) return here;
  const path = resolve(against);
  const projectAt = (baseDirectory: string): Project => new Project({ ...session.projectOptions, baseDirectory });
  if (statSync(path).isDirectory()) return { project: projectAt(path), which: next.root.template };
  for (const folder of upward(dirname(path))) {
    if (basename(folder) !== PACK_FOLDER || existsSync(resolve(folder, 'package.json'))) continue;
    return session.project.packs.some((pack) => pack.folder === folder)
      ? here
      : { project: projectAt(dirname(folder)), which: path };
  }
  return here;
}
