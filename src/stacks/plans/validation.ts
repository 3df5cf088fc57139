import type { Compilation } from '../../compiler/compilation.js';
import { SparkleError } from '../../support/errors.js';
import { type Json, type JsonMap, own } from '../../support/values.js';
import { type Finding, hasErrors, notAmong, problemOf } from '../../tools/validate/finding.js';
import type { ValidationContext } from '../../tools/validate/validate.js';
import { MASK } from '../../values/secrets.js';
import { holdsLookupStandIn } from '../../values/stand-ins.js';
import { cancelled, untilInterrupted } from '../operations/interruption.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import type { Offer } from '../parameters/given.js';
import type { Slot } from '../parameters/slots.js';
import { checkValue } from '../parameters/value.js';

/** A compiled template, and where its parameters get their values. */
export interface Candidate {
  readonly compilation: Compilation;
  readonly slots: readonly Slot[];
  readonly offers: ReadonlyMap<Slot, Offer>;
  /** The values that the stack has, by the root's names. Absent for a new stack. */
  readonly kept?: Readonly<JsonMap>;
}

/** A check that may still be running. Nothing may be approved, saved or changed before its verdict. */
export interface PendingCheck {
  /** Rejects if the template has errors. */
  readonly verdict?: Promise<void>;
}

/**
 * Reports a template's warnings, and stops at its errors. Without `validate`, there are only the compiler's.
 * If no error is known yet and the provider's slow checks have to run, it returns without waiting for them.
 */
export async function checkTemplate(
  session: Session,
  target: Target,
  candidate: Candidate,
  validate: boolean,
): Promise<PendingCheck> {
  const { observer } = session;
  if (!validate || target.options.validate === false) {
    for (const warning of candidate.compilation.warnings) observer.onWarning?.(warning);
    return {};
  }
  let told: readonly Finding[] = [];
  const tell = (findings: readonly Finding[]): void => {
    for (const each of notAmong(findings, told)) if (each.severity === 'warning') observer.onWarning?.(problemOf(each));
    told = findings;
  };
  // An answer at the terminal may yet replace a default.
  return startCheck(session, target, candidate, observer.askParameter === undefined, tell);
}

/** Checks again once the questions are answered. `settled` has the values that will be sent, by the root's names. */
export async function checkAnswers(
  session: Session,
  target: Target,
  candidate: Candidate,
  settled: Readonly<JsonMap>,
): Promise<PendingCheck> {
  const { slots, offers } = candidate;
  if (target.options.validate === false || session.observer.askParameter === undefined) return {};
  const answers = slots.flatMap((slot): [Slot, Offer][] => {
    const value = own(settled, slot.rootName);
    return value === undefined || offers.has(slot) ? [] : [[slot, { value, source: 'answer' }]];
  });
  const answered = { ...candidate, offers: new Map([...offers, ...answers]) };
  return startCheck(session, target, answered, true);
}

/** The verdict of several checks, which is the first of their refusals. */
export function allChecks(checks: readonly PendingCheck[]): PendingCheck {
  const verdict = checks.reduce((earlier, check) => earlier.then(() => check.verdict), Promise.resolve());
  verdict.catch(() => {});
  return { verdict };
}

function startCheck(
  session: Session,
  target: Target,
  candidate: Candidate,
  usesDefaults: boolean,
  tell?: (findings: readonly Finding[]) => void,
): Promise<PendingCheck> {
  const { signal } = session.observer;
  return new Promise((resolve, reject) => {
    const checking = findingsOf(session, target, candidate, usesDefaults, (early, isWaiting) => {
      tell?.(early);
      if (isWaiting && !hasErrors(early)) resolve({ verdict });
    });
    // Ctrl-C does not reach a validator that is kept for later commands, so nothing waits for its answer then.
    const verdict = untilInterrupted(checking, signal).then(async (): Promise<void> => {
      if (signal?.aborted) throw cancelled(target.name);
      const findings = await checking;
      tell?.(findings);
      stopAtErrors(findings, candidate.compilation);
    });
    verdict.then(() => resolve({}), reject);
  });
}

async function findingsOf(
  { project, settings }: Session,
  { options, location, entry }: Target,
  { compilation, slots, offers, kept }: Candidate,
  usesDefaults: boolean,
  onEarlyFindings: ValidationContext['onEarlyFindings'],
): Promise<Finding[]> {
  const { validateCompilation } = await import('../../tools/validate/validate.js');
  const { region } = location.settings();
  const values = slots.flatMap((slot) => {
    const offer = offers.get(slot);
    const value = (offer ? offer.value : own(kept ?? {}, slot.rootName)) as Json | undefined;
    if (!offer && value === undefined) return [];
    // A value that breaks its parameter's own constraints is reported later, under the parameter's name.
    if (value !== undefined && 'problem' in checkValue(slot, value)) return [[slot.rootName, null] as const];
    const holdsSecret = slot.info.secret || offer?.isSecret || JSON.stringify(value ?? null).includes(MASK);
    return [
      [slot.rootName, offer?.pending || holdsSecret || holdsLookupStandIn(value) ? null : (value ?? null)] as const,
    ];
  });
  const validation = {
    suppress: [settings, entry, options].flatMap(({ suppress = [] }) => suppress),
    strict: options.strict,
    region: typeof region === 'string' ? region : undefined,
    parameters: Object.fromEntries(values),
  };
  const deployment = { usesDefaults, updating: kept !== undefined };
  return validateCompilation(compilation, project, validation, { deployment, onEarlyFindings });
}

function stopAtErrors(findings: readonly Finding[], { root }: Compilation): void {
  const errors = findings.filter(({ severity }) => severity === 'error').map(problemOf);
  if (errors.length === 0) return;
  const hint = 'fix it, or if a finding is wrong, add --suppress RULE; --no-validate skips every check';
  throw new SparkleError([...errors, { message: `the template '${root.template}' is not valid`, hint }]);
}
