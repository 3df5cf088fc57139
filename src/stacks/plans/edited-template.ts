import { compareOutlines } from '../../comparison/compare.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { messageOf } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import { commandFor, type Target } from '../operations/target.js';
import { prepare } from './prepare.js';

/** Without `--file` a listed stack keeps its deployed template, so "no changes" must not pass for a word on the listed one. */
export async function warnIfEdited(
  session: Session,
  target: Target,
  current: StackDetails,
  command: string,
): Promise<void> {
  const file = String(target.options.file);
  const warn = (what: string): void =>
    session.observer.onWarning?.({
      message: `the template '${file}' ${what}`,
      hint: `to use it: ${commandFor(command, target)} --file ${file}`,
    });
  try {
    const preparing = { command, current, lenient: true, skipLookups: true };
    const { deployed, outline, request } = await prepare(session.silent(), target, preparing);
    const how = { ...(await session.language(request.provider)), isLive: true };
    if (deployed && compareOutlines(deployed, outline, how).length === 0) return;
    warn(`differs from the one that the stack '${target.name}' has, and is left out of this plan`);
  } catch (error) {
    warn(`could not be compared with the deployed one: ${session.secrets.hide(messageOf(error))}`);
  }
}
