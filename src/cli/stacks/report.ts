import type { Style } from '../../stacks/plans/report/style.js';
import { UsageError } from '../../support/errors.js';
import type { Flag, Invocation } from '../command.js';
import { paint } from '../output.js';
import { columnsOf, type Stream } from './text.js';

/** The exit status of a command that ran well and found a difference. */
const DIFFERENCE_FOUND = 3;

export const EXIT_CODE_FLAG: Flag = { flags: '--exit-code', description: 'exit with 3 if there is a difference' };
const MARKDOWN_FLAG: Flag = { flags: '--markdown', description: 'print a comment for a pull request' };
export const FULL_FLAG: Flag = { flags: '--full', description: 'fold no long list or text' };

/** For a command that reports differences. */
export const REPORT_FLAGS: readonly Flag[] = [MARKDOWN_FLAG, EXIT_CODE_FLAG, FULL_FLAG];

/** The exit status of a command that takes `--exit-code`. */
export function exitStatus({ flags }: Invocation, isDifferent: boolean): number {
  return flags.exitCode && isDifferent ? DIFFERENCE_FOUND : 0;
}

/** `--markdown` beats `json: true` in the configuration. */
export function formatOf({ flags, settings }: Invocation): 'text' | 'json' | 'markdown' {
  if (flags.markdown && flags.json) {
    throw new UsageError({ message: '--markdown and --json cannot be used together', hint: 'choose one' });
  }
  return flags.markdown ? 'markdown' : settings.json ? 'json' : 'text';
}

/** Refuses the flags that only describe a preview on a command that would change a stack. */
export function checkReportFlags(invocation: Invocation, isPreview: boolean | undefined): void {
  formatOf(invocation);
  const { markdown, exitCode } = invocation.flags;
  if (isPreview || !(markdown || exitCode)) return;
  throw new UsageError({
    message: `--${markdown ? 'markdown' : 'exit-code'} is for a preview`,
    hint: 'add --plan-only',
  });
}

export function styleOf({ flags }: Invocation, stream: Stream): Style {
  return {
    paint: (colour, text) => paint(colour, text, stream),
    columns: columnsOf(stream),
    detail: flags.full ? 'full' : 'folded',
  };
}
