import { resolve } from 'node:path';
import { Project } from '../compiler/project.js';
import { watchSources } from '../compiler/watch.js';
import { UsageError } from '../support/errors.js';
import type { CommandSpec, Invocation } from './command.js';
import { tellFailure } from './exit.js';
import { invocationOf } from './invocation.js';
import { paint, say } from './output.js';
import { templateOf } from './template.js';

/** Does a command's work, and again after each change to its sources, until it is interrupted. */
export async function watch(
  first: Invocation,
  spec: CommandSpec,
  work: (invocation: Invocation) => Promise<unknown>,
): Promise<undefined> {
  let invocation = first;
  let folders: string[] = [];
  await watchSources({
    async work() {
      try {
        invocation = await invocationOf(first, spec);
        folders = new Project(invocation.settings).packs.map((pack) => pack.folder);
        await work({ ...invocation, settings: { ...invocation.settings, defaults: true } });
      } catch (error) {
        if (error instanceof UsageError) throw error;
        tellFailure(error);
      }
    },
    sources: () => ({
      folders,
      files: namedFiles(invocation),
      outputs: [invocation.settings.writeToFile, invocation.settings.outputDir],
    }),
    onWatching: sayWatching,
  });
}

export function sayWatching(): void {
  say(paint('dim', 'watching for changes; Ctrl-C stops'));
}

function namedFiles(invocation: Invocation): string[] {
  const { configuration, flags, settings } = invocation;
  return [
    configuration.file ?? '',
    ...(flags.all ? [] : [resolve(templateOf(invocation))]),
    ...((flags.parametersFile ?? []) as string[]),
    ...(settings.compileParametersFile ?? []),
    ...(configuration.settings.compileParametersFile ?? []),
    ...(settings.resourceSchemas ?? []),
  ];
}
