// Makes docs/reference/commands.md from the command definitions. Run it with `npm run docs`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { CommandSpec, Flag } from '../src/cli/command.js';
import { COMMANDS } from '../src/cli/commands/index.js';
import { COMMON_FLAGS } from '../src/cli/flags.js';

const INTRODUCTION = `# Commands

<!-- Generated from the command definitions by \`npm run docs\`. -->

Data goes to standard output, and everything else to standard error. The exit status is 0 for success or nothing to
do, 1 for any failure, and 2 for wrong usage. With no terminal, \`sfn\` never prompts, colours or animates.

A pair is \`Name:value\` or \`Name=value\`, split at the first of either. \`A:1,B:2\` is two pairs only where \`B\` is a
declared name. Flags beat the [configuration](configuration.md).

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

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync('docs/reference/commands.md', await commandReference());
