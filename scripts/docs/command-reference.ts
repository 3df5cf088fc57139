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

/** A flag that this many commands define alike is described once. */
const SHARED_FROM = 5;

export async function commandReference(): Promise<string> {
  const commands = await Promise.all(
    Object.entries(COMMANDS).map(async ([name, load]) => ({ name, spec: (await load()).command })),
  );
  const shared = sharedFlags(commands.flatMap(({ spec }) => spec.flags));
  const sections = [
    INTRODUCTION,
    table(COMMON_FLAGS),
    '## Shared flags',
    'Each command below names those of these that it takes.',
    table(shared),
    ...commands.flatMap(({ name, spec }) => section(name, spec, new Set(shared.map(rowOf)))),
  ];
  return `${sections.join('\n\n')}\n`;
}

/** Of the meanings that one spelling has, only the commonest is shared. Commands describe the others themselves. */
function sharedFlags(all: readonly Flag[]): Flag[] {
  const uses = (flag: Flag): number => all.filter((other) => rowOf(other) === rowOf(flag)).length;
  const common = all.filter((flag) => uses(flag) >= SHARED_FROM).sort((a, b) => uses(a) - uses(b));
  const byName = new Map(common.map((flag) => [longName(flag), flag]));
  // A switch's negative follows it, since its description refers back to it.
  const sortKey = (flag: Flag): string => longName(flag).replace(/^--no-(.*)/, '--$1 no');
  return [...byName.values()].sort((a, b) => sortKey(a).localeCompare(sortKey(b), 'en'));
}

function longName({ flags }: Flag): string {
  return /--[\w-]+/.exec(flags)?.[0] ?? flags;
}

function section(name: string, spec: CommandSpec, sharedRows: ReadonlySet<string>): string[] {
  const usage = ['sfn', name, spec.arguments].filter(Boolean).join(' ');
  const examples = ['```sh', ...spec.examples, '```'].join('\n');
  const own = spec.flags.filter((flag) => !sharedRows.has(rowOf(flag)));
  const shared = spec.flags.filter((flag) => !own.includes(flag)).map((flag) => `\`${longName(flag)}\``);
  return [
    `## \`${usage}\``,
    `${spec.summary}.`,
    examples,
    ...(own.length > 0 ? [table(own)] : []),
    ...(shared.length > 0 ? [`[Shared flags](#shared-flags): ${shared.join(', ')}.`] : []),
  ];
}

function table(flags: readonly Flag[]): string {
  return ['| Flag | Meaning |', '|---|---|', ...flags.map(rowOf)].join('\n');
}

function rowOf({ flags: spelling, alias, description, choices, repeat, pairs }: Flag): string {
  const notes = [choices?.join(', '), (repeat || pairs) && 'repeatable', alias && `also \`${alias}\``].filter(Boolean);
  const cells = [`\`${spelling}\``, notes.length > 0 ? `${description} (${notes.join('; ')})` : description];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}
