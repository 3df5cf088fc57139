import { Command, CommanderError, Option } from 'commander';
import { packageVersion } from '../files/package-root.js';
import { own } from '../support/values.js';
import type { CommandSpec, Flag } from './command.js';
import { COMMANDS } from './commands/index.js';
import { COMMON_FLAGS } from './flags.js';
import { withRubyHint } from './from-ruby.js';
import { invocationOf } from './invocation.js';

const WRONG_USAGE = 2;

/** Runs a command line, and gives its exit status. */
export async function runProgram(argv: readonly string[]): Promise<number> {
  let status = 0;
  const program = new Command('sfn')
    .description('Compose cloud templates from layered building blocks, check them and deploy them.')
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withRubyHint(text)) })
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', examples(['sfn init', 'sfn print main', 'sfn create demo --file main --location local']));

  const [first = ''] = argv;
  const isKnown = own(COMMANDS, first) !== undefined;
  if (!isKnown) program.version(packageVersion(), '-v, --version');
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (isKnown && name !== first) continue;
    const { command: spec } = await load();
    const command = program.command(`${name} ${spec.arguments ?? ''}`.trim()).description(spec.summary);
    const typed = addFlags(command, spec);
    command.addHelpText('after', examples(spec.examples)).action(async () => {
      status = (await spec.run(await invocationOf({ command: name, args: command.args, ...typed }, spec))) ?? 0;
    });
  }

  try {
    await program.parseAsync(argv, { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : WRONG_USAGE;
  }
}

/** Gives objects that fill with what is typed, and nothing else: a default must not beat the configuration. */
function addFlags(
  command: Command,
  spec: CommandSpec,
): { flags: Record<string, unknown>; pairs: Record<string, string[]> } {
  const typed = { flags: {} as Record<string, unknown>, pairs: {} as Record<string, string[]> };
  for (const flag of [...spec.flags, ...COMMON_FLAGS]) {
    const options = optionsOf(flag);
    const name = options[0]?.attributeName() ?? '';
    for (const option of options) {
      command.addOption(option).on(`option:${option.name()}`, (value?: string | null) => {
        const into = flag.pairs ? typed.pairs : typed.flags;
        if (flag.pairs || flag.repeat) into[name] = [...((into[name] as string[] | undefined) ?? []), value as string];
        else typed.flags[name] = value ?? !option.negate;
      });
    }
  }
  return typed;
}

function optionsOf({ flags, description, alias, choices, repeat, pairs }: Flag): Option[] {
  const option = new Option(flags, repeat || pairs ? `${description} (repeatable)` : description);
  if (choices) option.choices(choices);
  return alias ? [option, new Option(`${alias} ${flags.match(/<.*>/) ?? ''}`.trim()).hideHelp()] : [option];
}

function examples(lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
