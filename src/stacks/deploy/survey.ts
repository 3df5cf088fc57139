// A first look at the stacks of a set, before any is planned: what each takes from others, and what it gives them.

import type { CloudIdentity, StackDetails } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import { isKnown } from '../../values/marks.js';
import type { Session } from '../operations/session.js';
import { lookUp, readDeployed, type Target } from '../operations/target.js';
import { idOf, type Output, outputsOf } from '../parameters/applied-stacks.js';
import { isCompileState } from '../parameters/slots.js';
import { type Prepared, prepare } from '../plans/prepare.js';
import { type ResolvedStack, resolveStack, type StackVersion } from '../plans/resolved-stack.js';
import { NO_VERSION, stackVersions } from '../plans/versions.js';

export interface Survey {
  readonly target: Target;
  readonly identity: CloudIdentity;
  /** Absent if the stack does not exist, or was not looked for. */
  readonly current?: StackDetails;
  /** Absent if only the deployed stack was looked at. */
  readonly prepared?: Prepared;
  readonly before: ResolvedStack;
  readonly after: ResolvedStack;
}

/** Compiles and evaluates stacks without asking, warning or calling back: each stack's own turn does that. */
export class Surveyor {
  /** The outputs that are expected of the stacks that were surveyed. Take each stack after those that it applies. */
  readonly outlook = new Map<string, readonly Output[]>();
  private readonly session: Session;

  constructor(session: Session) {
    this.session = session.silent();
  }

  /** The stack as it is, and as its template would make it. */
  async update(target: Target): Promise<Survey> {
    const current = await lookUp(target);
    return this.compiled(target, current, await target.location.identity());
  }

  /** The stack as its template would make it. No cloud is asked. */
  template(target: Target): Promise<Survey> {
    const { region } = target.location.settings();
    const driver = (): Promise<never> => Promise.reject(new SparkleError('no cloud is asked'));
    return this.compiled(
      { ...target, location: { ...target.location, driver } },
      undefined,
      typeof region === 'string' ? { region } : {},
    );
  }

  /** The stack as it is. Undefined if there is none. */
  async deployed(target: Target): Promise<Survey | undefined> {
    const current = await lookUp(target);
    if (!current) return undefined;
    const version = { outline: await readDeployed(this.session, target, current), parameters: current.parameters };
    const identity = await target.location.identity();
    return {
      target,
      identity,
      current,
      ...(await this.evaluated(target, current.provider, [version, NO_VERSION], identity)),
    };
  }

  private async compiled(target: Target, current: StackDetails | undefined, identity: CloudIdentity): Promise<Survey> {
    const { outlook } = this;
    const preparing = { command: 'plan', current, outlook, lenient: true, skipLookups: true };
    // A target remembers its bucket, which an earlier stack of the set may have yet to make.
    const prepared = await prepare(this.session, { ...target }, preparing);
    const { before, after } = await this.evaluated(
      target,
      prepared.request.provider,
      stackVersions(prepared),
      identity,
    );
    const present = new Map(
      (current ? outputsOf(current) : []).map((each) => [pathOf(each.stack, each.name), each.value]),
    );
    const expected = [...after.outputs].map(([path, { stack, name, value }]): Output => {
      const likely = isKnown(value) ? value : present.get(path);
      return { stack, name, value: likely, pending: likely === undefined };
    });
    outlook.set(
      idOf(target),
      expected.filter(({ name }) => !isCompileState(name)),
    );
    return { target, identity, current, prepared, before, after };
  }

  private async evaluated(
    { name: stackName }: Target,
    provider: string,
    [before, after]: readonly [StackVersion, StackVersion],
    identity: CloudIdentity,
  ): Promise<Pick<Survey, 'before' | 'after'>> {
    const language = await this.session.language(provider);
    const options = { ...identity, language, stackName, outlines: [before.outline, after.outline] };
    return { before: resolveStack(before, options), after: resolveStack(after, options) };
  }
}
