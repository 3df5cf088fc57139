import type { LiveResource, RunningCode } from '../../providers/contract/code.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline } from '../../providers/contract/templates.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { type ResolvedStack, resolveStack } from '../plans/resolved-stack.js';

/** Undefined where no code runs that sfn can reach, as in the local location. */
export async function runningCodeOf({ name, location }: Target): Promise<RunningCode | undefined> {
  return (await location.driver()).code?.(name);
}

/** Evaluates a template with a deployed stack's values. If none is given, it is that stack's own template. */
export async function evaluateLive(
  session: Session,
  { name, location }: Target,
  { provider, parameters }: StackDetails,
  given?: Outline,
): Promise<ResolvedStack> {
  const outline = given ?? (await session.outline(provider, await (await location.driver()).template(name)));
  const options = { ...(await location.identity()), language: await session.language(provider), stackName: name };
  return resolveStack({ outline, parameters }, { ...options, outlines: [outline] });
}

export function withBodies(live: readonly LiveResource[], { resources }: ResolvedStack): LiveResource[] {
  return live.map((resource) => ({ ...resource, body: resources.get(resource.path)?.body }));
}
