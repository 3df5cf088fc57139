// Makes the command reference from the command definitions.
import type { CommandSpec, Flag } from '../../src/cli/command.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { COMMON_FLAGS } from '../../src/cli/flags.js';

const INTRODUCTION = `# Commands

<!-- Generated from the command definitions by \`npm run docs\`. -->

Data goes to standard output, and everything else goes to standard error. The exit status is 0 for success or nothing
to do, 1 for any failure, 2 for wrong usage, and 3 when \`--exit-code\` finds a difference. Without a terminal, \`sfn\`
never asks a question, and uses no colour or animation.

Flags such as \`-m\` and \`-o\` take a name and a value, as \`Name:value\` or \`Name=value\`. The name ends at the first
\`:\` or \`=\`. \`A:1,B:2\` is read as two values only if the template declares \`B\`. A flag overrides the same setting in
the [configuration](configuration.md).

Every command takes \`--help\`, and:`;

export async function commandReference(): Promise<string> {
  const sections = [INTRODUCTION, table(COMMON_FLAGS)];
  for (const [name, load] of Object.entries(COMMANDS)) sections.push(...section(name, (await load()).command));
  return `${sections.join('\n\n')}\n`;
}

function section(name: string, spec: CommandSpec): string[] {
  const usage = ['sfn', name, spec.arguments].filter(Boolean).join(' ');
  const examples = ['```sh', ...spec.examples, '```'].join('\n');
  return [`## \`${usage}\``, `${spec.summary}.`, examples, ...(spec.flags.length > 0 ? [table(spec.flags)] : [])];
}

function table(flags: readonly Flag[]): string {
  const rows = flags.map(({ flags: spelling, alias, description, choices, repeat, pairs }) => {
    const notes = [choices?.join(', '), (repeat || pairs) && 'repeatable', alias && `also \`${alias}\``].filter(
      Boolean,
    );
    const cells = [`\`${spelling}\``, notes.length > 0 ? `${description} (${notes.join('; ')})` : description];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
  return ['| Flag | Meaning |', '|---|---|', ...rows].join('\n');
}
