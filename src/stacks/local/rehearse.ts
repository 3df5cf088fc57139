import { randomBytes } from 'node:crypto';
import type { Change } from '../../providers/contract/changes.js';
import type { DeployRequest } from '../../providers/contract/driver.js';
import type { Language } from '../../providers/contract/language.js';
import type { EvaluationContext, Rehearsal, RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Bundle, Outline } from '../../providers/contract/templates.js';
import { RehearsalFailure } from '../../providers/neutral/rehearsing.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import { parseInOrder } from '../../support/key-order.js';
import type { JsonMap } from '../../support/values.js';
import { holdsStandIn } from '../../values/stand-ins.js';
import { asWritten, changesBetween, NO_STACK, withValues } from './changes.js';
import { createEvaluationContext, DEPLOYMENT_TOKEN, type EvaluationInputs } from './evaluation-context.js';
import type { ExportIndex } from './exports.js';
import { adoptedIn, checkImports } from './imports.js';
import { parametersFor, realigned, secretNames, standInsFor } from './inputs.js';
import { settleMoves } from './moves.js';
import type { Contents, StackRecord } from './record.js';
import type { Failure } from './review.js';
import { forbiddenChange, isUnchanged, replacementNotes } from './review.js';
import { concealer, maskText } from './secrets.js';
import { digest } from './store.js';
import { alignedTemplate, concealedTemplate } from './template.js';

/** What the local location uses of a provider. */
export interface ProviderParts {
  readonly rehearsal: Rehearsal;
  readonly language: Language;
}

/** What a plan must remember, so that applying it with the same request gives the same result. */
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

/** What a request would do. */
export interface Rehearsed {
  readonly handle: PlanHandle;
  readonly result: Contents;
  readonly changes: readonly Change[];
  readonly empty: boolean;
  readonly notes: readonly string[];
  readonly failure?: Failure;
}

/** The type that the root stack has in events. */
export const STACK_TYPE = 'Stack';

export const token = (): string => randomBytes(16).toString('hex');

/** A copy that has been through JSON, so that it compares equal to what is read from disk. */
const asStored = <T>(value: T): T => parseInOrder(JSON.stringify(value));

/** Evaluates a request against a stack, and changes nothing. With a `handle`, it repeats the plan that gave it. */
export async function rehearse(
  request: DeployRequest,
  stored: StackRecord | undefined,
  parts: ProviderParts,
  exportIndex: ExportIndex,
  handle?: PlanHandle,
  isUpdate: boolean = false,
): Promise<Rehearsed> {
  const { rehearsal, language } = parts;
  const { name } = request;
  const source = handle?.bundle ?? request.bundle ?? stored?.bundle;
  if (!source) throw new SparkleError(`the stack '${name}' cannot be created without a template`);
  const { salt = stored?.salt ?? token(), nonce = token() } = handle ?? {};
  const conceal = concealer(salt);
  const { document, files, settings } = concealedTemplate(language, source, conceal);
  const bundle = asStored({ document, files, settings }) as PlanHandle['bundle'];
  const written = language.outline(bundle);
  const secrets = secretNames(request, written);
  const standIns = handle?.standIns ?? standInsFor(request, written, stored, conceal);
  const parameters = parametersFor(request, secrets, standIns, stored);
  const notificationTopics = request.notificationTopics ?? stored?.notificationTopics ?? [];
  const { adoptions = [] } = request;
  const identifiers = new Map(adoptions.map(({ stack, id, identifier }) => [pathOf(stack, id), identifier]));
  const inputs = {
    name,
    parameters,
    notificationTopics,
    nonce,
    identifiers,
    rehearsal,
    language,
    exportIndex,
    conceal,
  };
  const before = stored && (await comparable(stored, bundle, written, inputs));

  const { context, lookups } = createEvaluationContext({ ...inputs, isUpdate }, before);
  const { evaluated, failed } = await evaluate(rehearsal, bundle, context);
  const stack = asStored(evaluated ?? { ...asWritten(written), parameters });
  const old = before?.stack ?? NO_STACK;
  const baseline = before && !evaluated && old.resources.length > 0 ? asWritten(language.outline(before.bundle)) : old;
  const byPath = changesBetween(baseline, stack, rehearsal.compare.bind(rehearsal));
  const { changes, olds } = settleMoves(byPath, baseline, stack, rehearsal);
  const importNotes = checkImports(changes, {
    name,
    adoptions,
    before: old,
    after: stack,
    bundle,
    rehearsal,
    exportIndex,
  });
  const conflict = (): Failure | undefined => {
    const reason = exportIndex.conflict(old, stack);
    return reason === undefined ? undefined : { stack: '', id: name, type: STACK_TYPE, reason };
  };
  const failure = failed ?? (before && forbiddenChange(changes, before.bundle, bundle, rehearsal)) ?? conflict();

  const imports = [...lookups.imports].sort();
  const result = {
    secrets,
    tags: asStored(request.tags),
    notificationTopics,
    imports,
    seeds: lookups.seeds,
    stack,
    bundle,
  };
  const notes = [...lookups.notes, ...importNotes, ...(evaluated ? replacementNotes(changes, old, stack) : [])];
  if (failure) notes.push(`this will fail at ${pathOf(failure.stack, failure.id)}: ${failure.reason}`);
  const reads = digest(JSON.stringify([...lookups.reads]), 32);
  const rehearsed = {
    handle: { stack: name, revision: stored?.revision ?? null, salt, nonce, standIns, bundle, reads },
    result,
    changes: evaluated ? withValues(changes, olds, stack, language) : changes,
    empty:
      !failure &&
      changes.length === 0 &&
      stored !== undefined &&
      isUnchanged(withOutputsOf(stored, before), result, language),
    notes: notes.map(maskText),
    ...(failure && { failure: { ...failure, reason: maskText(failure.reason) } }),
  };
  // An unchanged stack is not deployed. Any other is, and what depends on the deployment itself changes with it.
  const needsNewToken = stored && !isUpdate && !rehearsed.empty && DEPLOYMENT_TOKEN in lookups.seeds;
  return needsNewToken ? rehearse(request, stored, parts, exportIndex, rehearsed.handle, true) : rehearsed;
}

/** The stored stack, with its outputs and exports as they are evaluated today. */
function withOutputsOf(stored: StackRecord, again: StackRecord = stored): StackRecord {
  return { ...stored, stack: { ...again.stack, parameters: stored.stack.parameters } };
}

async function evaluate(
  rehearsal: Rehearsal,
  bundle: Bundle,
  context: EvaluationContext,
): Promise<{ evaluated?: RehearsedStack; failed?: Failure }> {
  try {
    return { evaluated: await rehearsal.evaluate(bundle, context) };
  } catch (error) {
    if (error instanceof RehearsalFailure) {
      const { stack, id, type, message: reason } = error;
      return { evaluated: error.intended, failed: { stack, id, type, reason } };
    }
    if (!(error instanceof SparkleError) || !holdsStandIn(error.message)) throw error;
    throw new SparkleError(JSON.parse(maskText(JSON.stringify(error.problems))));
  }
}

/** The stored stack. It is evaluated again if its form is outdated, or a parameter became or stopped being a secret. */
async function comparable(
  stored: StackRecord,
  next: Bundle,
  written: Outline,
  inputs: EvaluationInputs,
): Promise<StackRecord> {
  const { rehearsal, language, conceal } = inputs;
  const values = realigned(stored.stack.parameters, inputs.parameters, written, conceal);
  const bundle = alignedTemplate(language, stored.bundle, next, conceal);
  const isComparable = !values && bundle === stored.bundle && !rehearsal.isOutdated?.(stored.stack, stored.bundle);
  if (isComparable || stored.stack.resources.length === 0) return stored;
  const parameters = values ?? stored.stack.parameters;
  const { notificationTopics } = stored;
  // A resource that was not rehearsed then has no seed. It gets the same one in every plan, and not its replacement's.
  const { context, lookups } = createEvaluationContext(
    { ...inputs, parameters, notificationTopics, nonce: stored.salt, identifiers: adoptedIn(stored.stack) },
    { ...stored, stack: NO_STACK },
  );
  // What the old template read from other stacks may be gone; that must not stop the new one.
  const again = await rehearsal.evaluate(bundle, context).catch(() => stored.stack);
  return { ...stored, seeds: { ...stored.seeds, ...lookups.seeds }, stack: asStored(again) };
}
