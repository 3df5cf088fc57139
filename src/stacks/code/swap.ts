import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from '../../compiler/compilation.js';
import type { LiveResource, RunningCode } from '../../providers/contract/code.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { inTurns } from '../../support/turns.js';
import { uploadAssets } from '../assets/upload.js';
import type { Session } from '../operations/session.js';
import { existing, subjectOf } from '../operations/target.js';
import { compileFor } from '../plans/compile.js';
import type { Prepared } from '../plans/prepare.js';
import type { ResolvedStack } from '../plans/resolved-stack.js';
import { evaluateLive, withBodies } from './live.js';

const SWAPS_AT_ONCE = 4;

/** What is known of a stack just after `prepared` was deployed, so that a swap need ask the cloud nothing. */
export interface DeployedCode {
  readonly prepared: Prepared;
  readonly current: StackDetails;
  readonly code: RunningCode;
  readonly evaluated: ResolvedStack;
  readonly resources: readonly LiveResource[];
  /** The body whose code each swapped function has. Undefined while that is not certain. */
  readonly swapped: Map<string, LiveResource['body']>;
}

export async function afterDeploying(session: Session, prepared: Prepared, code: RunningCode): Promise<DeployedCode> {
  const { target, outline } = prepared;
  const current = await existing(target);
  const evaluated = await evaluateLive(session, target, current, outline);
  const resources = withBodies(await code.resources(target.name), evaluated);
  return { prepared, current, code, evaluated, resources, swapped: new Map() };
}

/** Compiles the stack, and swaps the functions whose code has changed. Undefined if more has changed than that. */
export async function swapCode(session: Session, deployed: DeployedCode): Promise<string[] | undefined> {
  const { prepared, current, code, evaluated, resources, swapped } = deployed;
  const { target, slots } = prepared;
  const compilation = await compileFor(session, target, current, prepared.outline, true);
  compilation.lift(
    compilation.openParameters().filter((open) => slots.some(({ rootName }) => rootName === open.rootName)),
  );
  if (!prepared.compilation || withoutAssets(compilation) !== withoutAssets(prepared.compilation)) return undefined;
  const outline = await session.outline(current.provider, compilation.emitted);
  const next = await evaluateLive(session, target, current, outline);
  const isSwappable = [...next.resources].every(([path, { body }]) => {
    if (isDeepStrictEqual(body, evaluated.resources.get(path)?.body)) return true;
    const live = resources.find((each) => each.path === path);
    return live && code.canSwap(live, body, resources);
  });
  // An asset that no evaluated resource names may still matter, to a macro for example.
  const bodies = JSON.stringify([...next.resources.values()].map(({ body }) => body));
  const added = compilation.assets.filter(({ name }) => !prepared.request.assets?.includes(name));
  const isUsed = added.every(({ name }) => bodies.includes(name));
  if (!isSwappable || !isUsed || !isDeepStrictEqual(next.outputs, evaluated.outputs)) return undefined;

  for (const warning of compilation.warnings) session.observer.onWarning?.(warning);
  await session.callbacks.template(subjectOf('dev', target), compilation);
  const deployedBody = (path: string): LiveResource['body'] => evaluated.resources.get(path)?.body;
  const changed = withBodies(resources, next).filter(
    ({ path, body }) => !isDeepStrictEqual(body, swapped.has(path) ? swapped.get(path) : deployedBody(path)),
  );
  const needed = JSON.stringify(changed);
  await uploadAssets(
    session,
    target,
    added.filter(({ name }) => needed.includes(name)),
  );
  const isReverted = ({ path, body }: LiveResource): boolean => isDeepStrictEqual(body, deployedBody(path));
  // If someone else has updated the stack meanwhile, the code that this run deployed is no longer the stack's.
  const isOutdated = changed.some(isReverted) && (await existing(target)).updated !== current.updated;
  await inTurns(changed, SWAPS_AT_ONCE, async (resource) => {
    const { path, body } = resource;
    const isSwapped = isOutdated || !isReverted(resource);
    swapped.set(path, undefined);
    await code.setCode(resource, isSwapped, session.observer.signal);
    if (isSwapped) swapped.set(path, body);
    else swapped.delete(path);
  });
  return changed.map(({ path }) => path);
}

function withoutAssets({ emitted, assets }: Compilation): string {
  const text = JSON.stringify([emitted.document, emitted.settings]);
  return assets.reduce((rest, { name }) => rest.replaceAll(name, 'ASSET'), text);
}
