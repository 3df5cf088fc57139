import type { Compilation } from '../../compiler/compilation.js';
import type { DeployRequest, StackDetails } from '../../providers/contract/driver.js';
import type { Provider } from '../../providers/contract/provider.js';
import type { Outline } from '../../providers/contract/templates.js';
import { secretMembers } from '../../providers/neutral/secret-members.js';
import { nestedIn } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import { ifUnreadable } from '../../support/replies.js';
import { type Json, own } from '../../support/values.js';
import { bucketOptionsOf } from '../assets/store.js';
import type { Session } from '../operations/session.js';
import { stackNameOf, subjectOf, type Target } from '../operations/target.js';
import { type Outlook, readApplied } from '../parameters/applied-stacks.js';
import { type AppliedOffer, appliedValues } from '../parameters/applied-values.js';
import { droppedValues } from '../parameters/dropped.js';
import { type Given, readGiven } from '../parameters/given.js';
import { type LookupOptions, withLookups } from '../parameters/lookups/index.js';
import { type Resolved, resolveParameters } from '../parameters/resolve.js';
import { keyOf, type Slot, slotsOf } from '../parameters/slots.js';
import { adoptionsOf } from './adoptions.js';
import { compileFor } from './compile.js';
import { safeguardsFor } from './safeguards.js';
import { allChecks, checkAnswers, checkTemplate, type PendingCheck } from './validation.js';

/** All that is known of a change before the cloud is asked to plan it. The template's checks may still be running. */
export interface Prepared extends PendingCheck {
  readonly target: Target;
  readonly request: DeployRequest;
  readonly resolved: Resolved;
  readonly slots: readonly Slot[];
  readonly offers: ReadonlyMap<Slot, AppliedOffer>;
  /** Absent on an update that keeps the deployed template. */
  readonly compilation?: Compilation;
  readonly outline: Outline;
  /** The parameters that take an output which is made from another stack's secret. */
  readonly tainted: readonly string[];
  /** Absent for a new stack. */
  readonly current?: StackDetails;
  /** Absent too if the deployed template cannot be read. */
  readonly deployed?: Outline;
}

export interface Preparing extends LookupOptions {
  readonly command: string;
  readonly current?: StackDetails;
  readonly outlook?: Outlook;
  /** It is only to be looked at: no validation, no questions about parameters, and no value is missed. */
  readonly lenient?: boolean;
}

export async function prepare(session: Session, target: Target, preparing: Preparing): Promise<Prepared> {
  const { command, current, lenient } = preparing;
  const keepsTemplate = current !== undefined && target.options.file === undefined;
  if (keepsTemplate) refuseCompileValues(target);
  const reading = current && session.deployedOutline(target, current);
  // With a new template, an old one that cannot be read must not stand in the way.
  let deployed = await (keepsTemplate || lenient ? reading : reading?.catch(ifUnreadable));
  const compilation = keepsTemplate ? undefined : await compileFor(session, target, current, deployed, lenient);
  if (!lenient) session.observer.onPhase?.('planning', stackNameOf(target));
  const provider = compilation?.provider.name ?? (current?.provider as string);
  const outlineNow = async (): Promise<Outline> =>
    compilation ? session.outline(provider, compilation.emitted) : (deployed as Outline);

  let outline = await outlineNow();
  const open = compilation?.openParameters() ?? [];
  const roots = slotsOf(outline);
  const all: Slot[] = [...roots, ...open];
  const given = await offersFor(session, target, all, preparing, keepsTemplate ? outline : undefined);
  const offers = await withLookups(session, target, given.offers, preparing);
  const lifted = open.filter(
    (slot) =>
      offers.has(slot) ||
      slot.info.default === undefined ||
      own(current?.parameters ?? {}, slot.rootName) !== undefined,
  );
  const slots = [...roots, ...lifted];
  const candidate = compilation && { compilation, slots, offers, kept: current?.parameters };
  let check: PendingCheck = {};
  if (compilation && candidate) {
    compilation.lift(lifted);
    if (lifted.length > 0) outline = await outlineNow();
    check = await checkTemplate(session, target, candidate, !lenient);
    await session.callbacks.template(subjectOf(command, target), compilation, check.verdict);
  }
  if (compilation && deployed && provider === current?.provider) {
    const beside = await (await target.location.driver()).templateBeside?.(target.name, compilation.emitted);
    if (beside) deployed = await session.outline(provider, beside);
  }
  const resolved = await resolveParameters(session, {
    stack: target.name,
    slots,
    offers,
    current,
    deployed,
    lenient,
    ...check,
  });
  for (const { info } of all.filter((slot) => slot.info.secret && !offers.has(slot))) session.secrets.add(info.default);
  if (candidate && !lenient)
    check = allChecks([check, await checkAnswers(session, target, candidate, resolved.parameters)]);
  if (compilation && deployed) {
    const defaulted = open.filter((slot) => !lifted.includes(slot));
    resolved.notes.push(...droppedValues(defaulted, deployed, compilation.provider.nesting.parametersPath));
  }
  const membersOf = ({ info, rootName }: Slot): Json[] => secretMembers(info, own(resolved.parameters, rootName));
  session.secrets.add(slots.map(membersOf));
  const isTainted = (slot: Slot): boolean => offers.get(slot)?.isSecret || membersOf(slot).length > 0;
  const tainted = slots.filter(isTainted).map(({ rootName }) => rootName);
  const known = { target, resolved, slots, offers, tainted, compilation, outline, current, deployed };
  const options = lenient ? {} : optionalParts(session, target, await session.provider(provider), current);
  return { ...known, ...check, request: { ...requestFor(provider, known, given.tags), ...options } };
}

/** The parts of a request that only some providers have. */
function optionalParts(
  session: Session,
  target: Target,
  provider: Provider,
  current: StackDetails | undefined,
): Partial<DeployRequest> {
  const revertDrift = current && target.options.revertDrift;
  if (revertDrift && !provider.stackFeatures?.includes('revertDrift')) {
    throw new SparkleError({
      message: `the provider ${provider.name} cannot revert drift`,
      hint: 'leave out --revert-drift; an update then changes only what differs from the deployed template',
    });
  }
  const wantsExpress =
    target.flags.express ?? target.entry.express ?? target.location.express ?? target.options.express;
  const express = wantsExpress && provider.stackFeatures?.includes('express');
  if (wantsExpress && !express) session.observer.onNotice?.(`the provider ${provider.name} has no express mode`);
  return {
    ...safeguardsFor(session, target, provider, current),
    ...(revertDrift && { revertDrift }),
    ...(express && { express }),
  };
}

function requestFor(provider: string, known: Omit<Prepared, 'request'>, tags: Given['tags']): DeployRequest {
  const { target, resolved, slots, tainted, compilation, current } = known;
  const { name, options } = target;
  const { document, files, settings } = compilation?.emitted ?? {};
  return {
    name,
    provider,
    mode: current ? 'update' : 'create',
    bundle: document && files && { document, files, settings },
    parameters: resolved.parameters,
    keep: resolved.keep,
    secrets: slots
      .filter(({ info, rootName }) => info.secret || tainted.includes(rootName))
      .map(({ rootName }) => rootName),
    tags: tagsFor(tags, current),
    rollback: options.rollback ?? true,
    adoptions: compilation && adoptionsOf(compilation),
    notificationTopics: options.notificationTopics?.flatMap((topics) => topics.split(',')).filter(Boolean),
    ...bucketOptionsOf(target),
    assets: compilation?.assets.length ? compilation.assets.map((asset) => asset.name) : undefined,
    nestedChangeSets: options.nestedChangeSets,
  };
}

/** `kept` is the deployed template, if no other is given. */
async function offersFor(
  session: Session,
  target: Target,
  slots: readonly Slot[],
  { outlook, skipLookups }: Preparing,
  kept?: Outline,
): Promise<Given> {
  const needsTemplate = (name: string): string | undefined => {
    const inChildren = [...nestedIn(kept)].flatMap(([path, { parameters }]) =>
      Object.keys(parameters).map((each) => keyOf([...path.split('/'), each].join('__'))),
    );
    return inChildren.includes(keyOf(name))
      ? "the deployed template does not pass this child's value down: give the template again with --file"
      : undefined;
  };
  const { offers: given, tags } = await readGiven(session, target, slots, needsTemplate, skipLookups);
  const applied = await readApplied(session, target, outlook);
  const taken = new Map(appliedValues(session, target, applied, slots, (slot) => !given.has(slot)));
  return { offers: new Map([...taken, ...given]), tags };
}

function refuseCompileValues({ flags }: Target): void {
  const given = [flags.compileParameters, flags.compileParametersFile, flags.compileParameterPairs];
  if (given.every((values) => Object.keys(values ?? {}).length === 0)) return;
  throw new SparkleError({ message: 'a compile-time value needs a template to compile', hint: 'name it with --file' });
}

function tagsFor(given: Given['tags'], current: StackDetails | undefined): Record<string, string> {
  return Object.fromEntries(Object.entries({ ...current?.tags, ...given }).filter(([key]) => own(given, key) !== ''));
}
