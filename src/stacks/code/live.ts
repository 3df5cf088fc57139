import type { LiveResource, RunningCode } from '../../providers/contract/code.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline } from '../../providers/contract/templates.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import type { ResolvedStack } from '../plans/resolved-stack.js';
import { NO_VERSION, resolveVersions } from '../plans/versions.js';

/** Undefined where no code runs that sfn can reach, as in the local location. */
export async function runningCodeOf({ name, location }: Target): Promise<RunningCode | undefined> {
  return (await location.driver()).code?.(name);
}

/** Evaluates a template with a deployed stack's values. If none is given, it is that stack's own template. */
export async function evaluateLive(
  session: Session,
  target: Target,
  current: StackDetails,
  given?: Outline,
): Promise<ResolvedStack> {
  const version = {
    outline: given ?? (await session.deployedOutline(target, current)),
    parameters: current.parameters,
  };
  return (await resolveVersions(session, target, current.provider, [version, NO_VERSION])).stacks.before;
}

export function withBodies(live: readonly LiveResource[], { resources }: ResolvedStack): LiveResource[] {
  return live.map((resource) => ({ ...resource, body: resources.get(resource.path)?.body }));
}
