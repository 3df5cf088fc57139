import { isWithin } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import type { StackPlan } from '../results.js';

/** Under `protect_data`, stops a plan until each resource whose data is at risk, or with `all` left behind, is named. */
export async function guardData(session: Session, target: Target, plan: StackPlan): Promise<void> {
  const protection = protectionOf(session, target);
  if (!protection) return;
  // A plan that an earlier release saved does not say which of its retained resources are left behind.
  const leftBehind = protection === 'all' ? (plan.dataLeftBehind ?? plan.retained ?? []) : [];
  const unnamed = unnamedLosses(target, [...plan.dataAtRisk, ...leftBehind]);
  for (const path of [...unnamed]) {
    if (!(await session.observer.confirmDataLoss?.(path, plan))) break;
    unnamed.shift();
  }
  if (unnamed.length === 0) return;
  const flags = unnamed.map((path) => `--allow-data-loss ${shellWord(path)}`);
  const said = (what: string, paths: readonly string[]): string[] =>
    paths.length > 0 ? [`${what} in ${paths.join(', ')}`] : [];
  const reasons = [
    ...said(
      'data may be lost',
      unnamed.filter((path) => !leftBehind.includes(path)),
    ),
    ...said(
      'data would be left behind',
      unnamed.filter((path) => leftBehind.includes(path)),
    ),
  ];
  throw new SparkleError({
    message: `the stack '${plan.name}' was left as it is: protect_data is set, and ${reasons.join(', and ')}`,
    hint: `to go ahead, add ${flags.join(' ')}`,
  });
}

/** The stack's own setting beats its location's, which beats that at the top of the configuration. */
export function protectionOf({ settings }: Session, { name, location, flags, entry }: Target): boolean | 'all' {
  // A listed stack is no less protected when it is asked for by the name that it is deployed under.
  const listed = Object.values(settings.stacks ?? {}).find(
    (each) => each && each.name === name && (each.location ?? location.name) === location.name,
  );
  const byName = listed ? listed.protectData : undefined;
  return flags.protectData ?? entry.protectData ?? byName ?? location.protectData ?? settings.protectData ?? false;
}

/** A nested stack needs no naming of its own if the resources in it are listed. Naming it does not cover them. */
function unnamedLosses({ key, name, flags }: Target, paths: readonly string[]): string[] {
  const allowed = new Set(
    flags.allowDataLoss?.flatMap((text) => [text, ...text.split(',').map((part) => part.trim())]),
  );
  return paths
    .filter((path) => !paths.some((other) => other !== path && isWithin(other, path)))
    .filter((path) => ![path, `${key}:${path}`, `${name}:${path}`].some((spelling) => allowed.has(spelling)));
}

function shellWord(text: string): string {
  return /^[\w/.:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
