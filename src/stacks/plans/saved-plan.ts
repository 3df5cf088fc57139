import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileName, ignoredStateFolder, STATE_FOLDER } from '../../config/locations.js';
import { readText } from '../../files/text.js';
import { writeAtomically } from '../../files/write.js';
import type { DeployRequest, Plan } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { type Problem, SparkleError, UsageError } from '../../support/errors.js';
import { parseInOrder } from '../../support/key-order.js';
import { suggest } from '../../support/names.js';
import { isMap, own } from '../../support/values.js';
import type { Locate } from '../operations/execute.js';
import type { Session } from '../operations/session.js';
import { commandFor, type Target } from '../operations/target.js';
import { isSavedLookup, lookupsToSave, type SavedLookups } from '../parameters/lookups/saved.js';
import type { Slot } from '../parameters/slots.js';
import type { StackPlan } from '../results.js';
import type { Prepared } from './prepare.js';
import { declarationOf } from './source-lines.js';
import { withoutWrittenSecrets } from './written-secrets.js';

const FORMAT_VERSION = 1;

/** The file of a saved plan. It holds no secret. */
export interface SavedPlan {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly shown: StackPlan;
  readonly plan: Plan;
  readonly request: DeployRequest;
  /** The secrets that were given, and have been left out of `request`. */
  readonly withheld: readonly Slot[];
  /** The lookups that gave some of them. Absent unless the plan needs its secrets again. */
  readonly lookups?: SavedLookups;
  /** Where each changed resource is declared, from the project's folder. */
  readonly declarations: Readonly<Record<string, Pick<Problem, 'place' | 'context'>>>;
}

export function checkPlanName(name: string): void {
  if (/^\w[\w.-]{0,99}$/.test(name)) return;
  throw new UsageError({
    message: `'${name}' cannot name a plan`,
    hint: 'use up to 100 letters, digits, dots and hyphens',
  });
}

export async function savePlan(
  session: Session,
  prepared: Prepared,
  made: { planName: string; plan: Plan; shown: StackPlan },
): Promise<void> {
  const { target, request, slots, offers, compilation } = prepared;
  const { folder } = session.configuration;
  const { planName, plan, shown } = made;
  const withheld = slots.filter(
    ({ rootName }) => request.secrets.includes(rootName) && own(request.parameters, rootName) !== undefined,
  );
  const declarations = plan.changes.map(({ stack, id }) => {
    const { place, context } = compilation ? declarationOf(compilation, stack, id) : {};
    return [pathOf(stack, id), { place: place && { ...place, file: relative(folder, place.file) }, context }];
  });
  const saved: SavedPlan = {
    formatVersion: FORMAT_VERSION,
    shown,
    // Only `shown` has had its values masked.
    plan: {
      ...plan,
      outputs: undefined,
      evaluated: undefined,
      changes: plan.changes.map(({ values: _, ...change }) => change),
    },
    request: {
      ...request,
      bundle: plan.needsTemplate ? await savable(session, request) : undefined,
      parameters: Object.fromEntries(
        Object.entries(request.parameters).filter(([name]) => !request.secrets.includes(name)),
      ),
    },
    withheld: withheld.map(({ name, rootName, info }) => ({
      name,
      rootName,
      info: { ...info, secret: true, default: undefined },
    })),
    ...(plan.needsSecrets && { lookups: lookupsToSave(session, offers) }),
    declarations: Object.fromEntries(declarations),
  };
  const file = join(folderOf(session, target), `${planName}.json`);
  const earlier = existsSync(file)
    ? await Promise.resolve(file)
        .then(readPlan)
        .catch(() => undefined)
    : undefined;
  ignoredStateFolder(folder);
  writeAtomically(file, `${JSON.stringify(saved)}\n`, 0o600);
  // Removes the replaced plan's change set, which may no longer exist.
  if (earlier && !earlier.plan.empty) {
    await (await target.location.driver()).discard?.(earlier.plan).catch(() => undefined);
  }
}

async function savable(session: Session, { provider, bundle }: DeployRequest): Promise<DeployRequest['bundle']> {
  const { names = [] } = bundle ? await withoutWrittenSecrets(await session.provider(provider), bundle) : {};
  if (names.length === 0) return bundle;
  throw new SparkleError({
    message: `the plan cannot be saved: it would hold the template, which spells out the secret ${names.join(', ')}`,
    hint: `take the value out of the template, and give it with -m ${names[0]}:VALUE`,
  });
}

/** Reads a saved plan. The name may be left out if the stack has only one. */
export function loadPlan(
  session: Session,
  target: Target,
  planName?: string,
): SavedPlan & { locate: Locate; remove(): void } {
  if (planName !== undefined) checkPlanName(planName);
  const names = savedNames(session, target);
  const name = planName ?? (names.length === 1 ? names[0] : undefined);
  if (name === undefined || !names.includes(name)) throw notFound(session, target, planName, names);
  const file = join(folderOf(session, target), `${name}.json`);
  const saved = readPlan(file);
  if (saved.request.name !== target.name || saved.shown.location !== target.location.name) {
    throw new SparkleError({
      message: `this plan is for the stack '${saved.request.name}' in '${saved.shown.location}'`,
      place: { file },
      hint: 'make a new plan',
    });
  }
  const locate: Locate = (stack, id) => {
    const { place, context } = own(saved.declarations, pathOf(stack, id)) ?? {};
    return { place: place && { ...place, file: resolve(session.configuration.folder, place.file) }, context };
  };
  return { ...saved, locate, remove: () => rmSync(file, { force: true }) };
}

/** The locations in which a stack has saved plans. */
export function locationsWithPlans(session: Session, name: string): string[] {
  return session.locations.names.filter(
    (location) => savedNames(session, { name, location: { name: location } }).length > 0,
  );
}

type Owner = { readonly name: string; readonly location: { readonly name: string } };

function folderOf(session: Session, { name, location }: Owner): string {
  return join(session.configuration.folder, STATE_FOLDER, 'plans', fileName(location.name), fileName(name));
}

function savedNames(session: Session, owner: Owner): string[] {
  const folder = folderOf(session, owner);
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((file) => /^(\w.*)\.json$/.exec(file)?.[1] ?? []);
}

function readPlan(file: string): SavedPlan {
  const refuse = (message: string, hint: string): never => {
    throw new SparkleError({ message, place: { file }, hint });
  };
  let saved: unknown;
  try {
    saved = parseInOrder(readText(file));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  if (isMap(saved) && typeof saved.formatVersion === 'number' && saved.formatVersion !== FORMAT_VERSION) {
    refuse(
      `this plan has format version ${saved.formatVersion}, and this sfn reads ${FORMAT_VERSION}`,
      'upgrade sparkleformation, or make a new plan',
    );
  }
  const {
    formatVersion,
    shown,
    plan,
    request,
    withheld,
    declarations,
    lookups = {},
  } = (saved ?? {}) as Partial<SavedPlan>;
  const maps = [shown, plan, request, request?.parameters, request?.tags, declarations, lookups];
  const lists = [
    withheld,
    request?.keep,
    request?.secrets,
    request?.assets ?? [],
    plan?.changes,
    shown?.changes,
    shown?.dataAtRisk,
    shown?.parameters,
    shown?.notes,
  ];
  const isSound = formatVersion === FORMAT_VERSION && maps.every((part) => isMap(part)) && lists.every(Array.isArray);
  return isSound && hasSoundDetails(shown) && Object.values(lookups).every(isSavedLookup)
    ? withDefaults(saved as SavedPlan)
    : refuse('this saved plan is damaged', 'make a new plan');
}

/** The lists that a plan from an earlier release lacks may be absent, but cannot be anything else. */
function hasSoundDetails(shown: Partial<StackPlan> = {}): boolean {
  const {
    changes = [],
    access = [],
    retained = [],
    snapshots = [],
    settings = [],
    outputs = [],
    dataLeftBehind = [],
  } = shown;
  if (!changes.every((change) => isMap(change as unknown))) return false;
  return [
    access,
    retained,
    snapshots,
    settings,
    outputs,
    dataLeftBehind,
    ...changes.map(({ values = [] }) => values),
  ].every(Array.isArray);
}

function withDefaults(saved: SavedPlan): SavedPlan {
  const { access = [], retained = [], snapshots = [] } = saved.shown;
  return { ...saved, shown: { ...saved.shown, access, retained, snapshots } };
}

function notFound(
  session: Session,
  target: Target,
  planName: string | undefined,
  names: readonly string[],
): SparkleError {
  const stack = `the stack '${target.name}' in the location '${target.location.name}'`;
  if (planName === undefined && names.length > 1) {
    return new SparkleError({
      message: `${stack} has several plans: ${names.join(', ')}`,
      hint: 'choose one with --plan-name',
    });
  }
  const [elsewhere] = locationsWithPlans(session, target.name);
  const otherwise = elsewhere
    ? `it has one in '${elsewhere}': add --location ${elsewhere}`
    : `save one: ${commandFor('plan', target)} --plan-name NAME`;
  return new SparkleError({
    message: `${stack} has no saved plan${planName === undefined ? '' : ` named '${planName}'`}`,
    hint: suggest(planName ?? '', names) ?? otherwise,
  });
}
