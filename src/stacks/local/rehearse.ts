import { randomBytes } from 'node:crypto';
import type { Change, DeployRequest } from '../../providers/contract/driver.js';
import type { Bundle, Outline } from '../../providers/contract/provider.js';
import type { EvaluationContext, Rehearsal, RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Equality } from '../../providers/contract/semantics.js';
import { RehearsalFailure } from '../../providers/shared/rehearsing.js';
import { pathOf } from '../../providers/shared/stack-paths.js';
import { holdsSecret } from '../../providers/shared/stand-ins.js';
import { SparkleError } from '../../support/errors.js';
import { parseInOrder } from '../../support/key-order.js';
import type { JsonMap } from '../../support/values.js';
import { asWritten, changesBetween, NO_STACK, withValues } from './changes.js';
import { createEvaluationContext, type Setting } from './evaluation-context.js';
import type { ExportIndex } from './exports.js';
import { parametersFor, realigned, secretNames, standInsFor } from './inputs.js';
import type { StackRecord } from './record.js';
import { isUnchanged, refusal, remarks } from './review.js';
import { concealer, maskText } from './secrets.js';
import { digest } from './store.js';
import { alignedTemplate, concealedTemplate } from './template.js';

/** What the local location uses of a provider. */
export interface Tools {
  readonly rehearsal: Rehearsal;
  readonly outline: (bundle: Bundle) => Outline;
  readonly equality: Equality;
}

/** A plan's handle: all that applying it needs, beside the request, to come to the same result. */
export type PlanHandle = {
  readonly stack: string;
  /** Null if there was no stack. */
  readonly revision: string | null;
  readonly salt: string;
  readonly nonce: string;
  readonly standIns: JsonMap;
  /** With stand-ins for its secrets. */
  readonly bundle: Bundle & JsonMap;
  /** A digest of what was read from other stacks. */
  readonly reads: string;
};

export interface Failure {
  readonly stack: string;
  /** The stack's own name if no resource is to blame. */
  readonly id: string;
  readonly type: string;
  readonly reason: string;
}

/** What a request would do. */
export interface Rehearsed {
  readonly ticket: PlanHandle;
  readonly result: Pick<
    StackRecord,
    'secrets' | 'tags' | 'notificationTopics' | 'imports' | 'seeds' | 'stack' | 'bundle'
  >;
  readonly changes: readonly Change[];
  readonly empty: boolean;
  readonly notes: readonly string[];
  readonly failure?: Failure;
}

/** The type that the root stack has in events. */
export const STACK_TYPE = 'Stack';

export const token = (): string => randomBytes(16).toString('hex');

/** As it will be read back from disk, so that it compares equal to what is. */
const asStored = <T>(value: T): T => parseInOrder(JSON.stringify(value));

/** Evaluates a request against a stack, and changes nothing. With a `ticket`, it repeats the plan that gave it. */
export async function rehearse(
  request: DeployRequest,
  stored: StackRecord | undefined,
  { rehearsal, outline, equality }: Tools,
  neighbours: ExportIndex,
  ticket?: PlanHandle,
): Promise<Rehearsed> {
  const { name } = request;
  const source = ticket?.bundle ?? request.bundle ?? stored?.bundle;
  if (!source) throw new SparkleError(`the stack '${name}' cannot be created without a template`);
  const { salt = stored?.salt ?? token(), nonce = token() } = ticket ?? {};
  const conceal = concealer(salt);
  const { document, files, settings } = concealedTemplate(rehearsal, source, conceal);
  const bundle = asStored({ document, files, settings }) as PlanHandle['bundle'];
  const written = outline(bundle);
  const secrets = secretNames(request, written);
  const standIns = ticket?.standIns ?? standInsFor(request, written, stored, conceal);
  const parameters = parametersFor(request, secrets, standIns, stored);
  const notificationTopics = request.notificationTopics ?? stored?.notificationTopics ?? [];
  const setting = { name, parameters, notificationTopics, nonce, rehearsal, neighbours, conceal };
  const before = stored && (await comparable(stored, bundle, written, setting));

  const { world, trail } = createEvaluationContext(setting, before);
  const { evaluated, failed } = await evaluate(rehearsal, bundle, world);
  const stack = asStored(evaluated ?? { ...asWritten(written), parameters });
  const old = before?.stack ?? NO_STACK;
  const baseline = before && !evaluated && old.resources.length > 0 ? asWritten(outline(before.bundle)) : old;
  const changes = changesBetween(baseline, stack, rehearsal.compare.bind(rehearsal));
  const conflict = (): Failure | undefined => {
    const reason = neighbours.conflict(old, stack);
    return reason === undefined ? undefined : { stack: '', id: name, type: STACK_TYPE, reason };
  };
  const failure = failed ?? (before && refusal(changes, before.bundle, bundle, rehearsal)) ?? conflict();

  const imports = [...trail.imports].sort();
  const result = {
    secrets,
    tags: asStored(request.tags),
    notificationTopics,
    imports,
    seeds: trail.seeds,
    stack,
    bundle,
  };
  const notes = [...trail.notes, ...(evaluated ? remarks(changes, old, stack) : [])];
  if (failure) notes.push(`this will fail at ${pathOf(failure.stack, failure.id)}: ${failure.reason}`);
  const reads = digest(JSON.stringify([...trail.reads]), 32);
  return {
    ticket: { stack: name, revision: stored?.revision ?? null, salt, nonce, standIns, bundle, reads },
    result,
    changes: evaluated ? withValues(changes, old, stack, equality) : changes,
    empty: !failure && changes.length === 0 && stored !== undefined && isUnchanged(stored, result, outline),
    notes: notes.map(maskText),
    ...(failure && { failure: { ...failure, reason: maskText(failure.reason) } }),
  };
}

async function evaluate(
  rehearsal: Rehearsal,
  bundle: Bundle,
  world: EvaluationContext,
): Promise<{ evaluated?: RehearsedStack; failed?: Failure }> {
  try {
    return { evaluated: await rehearsal.evaluate(bundle, world) };
  } catch (error) {
    if (error instanceof RehearsalFailure) {
      const { stack, id, type, message: reason } = error;
      return { evaluated: error.intended, failed: { stack, id, type, reason } };
    }
    if (!(error instanceof SparkleError) || !holdsSecret(error.message)) throw error;
    throw new SparkleError(JSON.parse(maskText(JSON.stringify(error.problems))));
  }
}

/** The stored stack, evaluated again under its own names if a parameter became or ceased to be a secret. */
async function comparable(stored: StackRecord, next: Bundle, written: Outline, setting: Setting): Promise<StackRecord> {
  const { rehearsal, conceal } = setting;
  const values = realigned(stored.stack.parameters, setting.parameters, written, conceal);
  const bundle = alignedTemplate(rehearsal, stored.bundle, next, conceal);
  if ((!values && bundle === stored.bundle) || stored.stack.resources.length === 0) return stored;
  const parameters = values ?? stored.stack.parameters;
  const { notificationTopics } = stored;
  const { world } = createEvaluationContext(
    { ...setting, parameters, notificationTopics },
    { ...stored, stack: NO_STACK },
  );
  // What the old template read from other stacks may be gone; that must not stop the new one.
  const again = await rehearsal.evaluate(bundle, world).catch(() => stored.stack);
  return { ...stored, stack: asStored(again) };
}
