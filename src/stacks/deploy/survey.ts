// A first look at the stacks of a set, before any is planned: what each takes from others, and what it gives them.

import type { StackDetails } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import { isKnown } from '../../values/marks.js';
import type { Session } from '../operations/session.js';
import { lookUp, type Target } from '../operations/target.js';
import { idOf, type Output, outputsOf } from '../parameters/applied-stacks.js';
import { isCompileState } from '../parameters/slots.js';
import { type Prepared, prepare } from '../plans/prepare.js';
import { versionsOf } from '../plans/prepared-versions.js';
import { NO_VERSION, resolveVersions, type Versions } from '../plans/versions.js';

export interface Survey {
  readonly target: Target;
  /** Absent if the stack does not exist, or was not looked for. */
  readonly current?: StackDetails;
  /** Absent if only the deployed stack was looked at. */
  readonly prepared?: Prepared;
  readonly versions: Versions;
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
    return this.compiled(target, await lookUp(target));
  }

  /** The stack as its template would make it. No cloud is asked. */
  template(target: Target): Promise<Survey> {
    const { region } = target.location.settings();
    const offline = {
      driver: () => Promise.reject(new SparkleError('no cloud is asked')),
      identity: async () => (typeof region === 'string' ? { region } : {}),
    };
    return this.compiled({ ...target, location: { ...target.location, ...offline } }, undefined);
  }

  /** The stack as it is. Undefined if there is none. */
  async deployed(target: Target): Promise<Survey | undefined> {
    const current = await lookUp(target);
    if (!current) return undefined;
    const version = { outline: await this.session.deployedOutline(target, current), parameters: current.parameters };
    const versions = await resolveVersions(this.session, target, current.provider, [version, NO_VERSION]);
    return { target, current, versions };
  }

  private async compiled(target: Target, current: StackDetails | undefined): Promise<Survey> {
    const { session, outlook } = this;
    const preparing = { command: 'plan', current, outlook, lenient: true, skipLookups: true };
    // A target remembers its bucket, which an earlier stack of the set may have yet to make.
    const prepared = await prepare(session, { ...target }, preparing);
    const versions = await versionsOf(session, prepared);
    const present = new Map(
      (current ? outputsOf(current) : []).map((each) => [pathOf(each.stack, each.name), each.value]),
    );
    const expected = [...versions.stacks.after.outputs].flatMap(([path, { stack, name, value }]): Output[] => {
      const likely = isKnown(value) ? value : present.get(path);
      return isCompileState(name) ? [] : [{ stack, name, value: likely, pending: likely === undefined }];
    });
    outlook.set(idOf(target), expected);
    return { target, current, prepared, versions };
  }
}
