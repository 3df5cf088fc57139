import { RUBY_HINT } from '../support/ruby.js';

const COMMANDS = ['import', 'inspect', 'promote'];

/** The flags of Ruby's sfn that we lack, on some command or on all. Each also has a `--no-` form there. */
const FLAGS = `C D R p r u all-attributes all-events attribute bucket bucket-prefix colors credentials diffs
  disabled-rule-set enabled-rule-set file-path-prompt generate graph-style identity-file ignore-parameters
  instance-failure interactive-parameters lint-directory list load-balancers local-rule-sets-only luckymike
  merge-api-options name nodes options output-file output-type outputs parameter-validation path plan poll poll-delay
  processing raw-diff resources ssh-attempt-users status tags timeout translate translate-chunk upload-root-template
  no-base-directory`.split(/\s+/);

/** Adds a pointer to the migration guide to commander's error for a command or a flag of Ruby's sfn. */
export function withRubyHint(error: string): string {
  const [, kind, typed = ''] = /unknown (command|option) '(-\w|[^'=]+)/.exec(error) ?? [];
  const name = typed.replace(/^--?/, '');
  const isRuby =
    kind === 'command' ? COMMANDS.includes(name) : FLAGS.includes(name) || FLAGS.includes(name.replace(/^no-/, ''));
  return isRuby ? `${error}Ruby's sfn has ${typed}; for what to use here, ${RUBY_HINT}\n` : error;
}
