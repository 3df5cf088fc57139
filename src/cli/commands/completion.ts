import { Project } from '../../compiler/project.js';
import { loadConfiguration } from '../../config/load.js';
import { UsageError } from '../../support/errors.js';
import { own } from '../../support/values.js';
import type { CommandSpec, Flag } from '../command.js';
import { COMMON_FLAGS } from '../flags.js';
import { writeData } from '../output.js';
import { COMMANDS } from './index.js';

/** Each script asks `sfn` for the words that fit, and offers files where there are none. */
const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_sfn() { mapfile -t COMPREPLY < <(sfn completion --line="\${COMP_LINE:0:COMP_POINT}" 2>/dev/null); }
complete -o default -F _sfn sfn
`,
  zsh: `_sfn() {
  local -a found
  found=(\${(f)"$(sfn completion --line="\${words[1,CURRENT]}" 2>/dev/null)"})
  if (( \${#found} )); then compadd -a found; else _files; fi
}
compdef _sfn sfn
`,
  fish: `complete -c sfn -a '(sfn completion --line=(commandline -cp) 2>/dev/null)'
`,
};

export const command: CommandSpec = {
  arguments: '[shell]',
  summary: 'Print a completion script for bash, zsh or fish',
  flags: [{ flags: '--line <text>', description: 'print the words that complete this command line' }],
  examples: ['source <(sfn completion bash)', 'sfn completion fish > ~/.config/fish/completions/sfn.fish'],
  standalone: true,
  async run({ args: [shell = ''], flags: { line } }): Promise<undefined> {
    if (typeof line === 'string') {
      const words = line.trimStart().split(/\s+/).slice(1);
      const partial = words.pop() ?? '';
      const fitting = (await candidates(words, partial)).filter(
        (word) => word.startsWith(partial) && /^[\w./-]+$/.test(word),
      );
      return void writeData([...new Set(fitting)].map((word) => `${word}\n`).join(''));
    }
    const script = own(SCRIPTS, shell);
    if (!script)
      throw new UsageError({
        message: `no completion for the shell '${shell}'`,
        hint: `name one of ${Object.keys(SCRIPTS).join(', ')}`,
      });
    writeData(script);
  },
};

async function candidates(before: readonly string[], partial: string): Promise<readonly string[]> {
  const [name] = before;
  if (name === undefined) return Object.keys(COMMANDS);
  const spec = (await own(COMMANDS, name)?.())?.command;
  if (!spec) return [];
  const flags = [...spec.flags, ...COMMON_FLAGS];
  const open = flags.find((flag) => flag.flags.includes('<') && spellings(flag).includes(before.at(-1) ?? ''));
  if (!open && partial.startsWith('-'))
    return [...flags.flatMap(spellings).filter((word) => word.startsWith('--')), '--help'];
  if (open?.choices) return open.choices;
  const wanted = (open ? open.flags : spec.arguments) ?? '';
  if (wanted.includes('shell')) return Object.keys(SCRIPTS);
  return wanted.includes('template') ? templateNames() : [];
}

function spellings({ flags }: Flag): string[] {
  return flags.split(/[ ,]+/).filter((word) => word.startsWith('-'));
}

async function templateNames(): Promise<string[]> {
  const { settings } = await loadConfiguration();
  return new Project(settings).templates.index.all().map(({ name }) => name);
}
