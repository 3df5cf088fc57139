import { type Diagnostic, SparkleError } from '../../../../support/errors.js';
import type { PolicyFile, StackView } from '../../../contract/checks.js';
import { logicalPath } from '../paths.js';
import { cachedOutput } from './cache.js';
import { diagnosticOf } from './diagnostics.js';
import { withChildUrls } from './passes.js';
import { writtenSecrets } from './secrets.js';

/** Loads Guard rules, and gives the function that applies them to a template as it is written. */
export async function guardRules(files: readonly PolicyFile[]): Promise<(view: StackView) => Promise<Diagnostic[]>> {
  const engine = { guardRules: files.map(({ file, text }) => ({ name: file, content: text })) };
  const options = { disableBuiltinRules: true };
  const trial = await cachedOutput({ engine, template: '{}', options }, { secrets: [] });
  if ('failure' in trial && trial.failure === 'start') throw unreadable(files, trial.reason);

  return async (view) => {
    const template = JSON.stringify(withChildUrls(view));
    const output = await cachedOutput({ engine, template, options }, { secrets: writtenSecrets(view) });
    if ('failure' in output) {
      throw new SparkleError(`AWS's validator failed on the template '${view.stack.template}': ${output.reason}`);
    }
    return output.diagnostics
      .map((each) => diagnosticOf(each, view.template))
      .map((each) => ({ ...each, path: logicalPath(each.path, view.stack) }));
  };
}

function unreadable(files: readonly PolicyFile[], reason: string): SparkleError {
  const file = files.find((item) => reason.includes(`'${item.file}'`))?.file;
  const [, line, column, cause] = /at line (\d+) at column (\d+), when handling (.*?), fragment/s.exec(reason) ?? [];
  const position = line === undefined ? {} : { line: Number(line), column: Number(column) };
  return new SparkleError({
    message: `cannot read this Guard file: ${cause === undefined ? reason : cause || 'a syntax error'}`,
    place: file === undefined ? undefined : { file, ...position },
  });
}
