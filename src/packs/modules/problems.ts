import { existsSync, readFileSync } from 'node:fs';
import { placeOfError } from '../../dsl/call-site.js';
import { codeOf, messageOf, type Place, type Problem, SparkleError } from '../../support/errors.js';

/** What went wrong in loading a user's file. Node gives the details only as text, which is read here. */
export function loadProblems(error: unknown, file: string): Problem[] {
  const place = placeOfError(error) ?? { file };
  if (error instanceof SparkleError)
    return error.problems.map((problem) => ({ ...problem, place: problem.place ?? place }));

  const message = messageOf(error);
  const missing = codeOf(error) === 'MODULE_NOT_FOUND' ? /'(.+?)(?:\?[^/\\]*)?'/.exec(message)?.[1] : undefined;
  if (missing !== undefined) {
    const from = (error as { requireStack?: string[] }).requireStack?.[0]?.replace(/\?[^/\\]*$/, '') ?? file;
    const hint = missing.startsWith('.') ? 'check the path' : 'install the package that has it';
    return [{ message: `cannot find '${missing}'`, place: placeOfText(from, missing), hint }];
  }

  return [{ message, place }];
}

function placeOfText(file: string, text: string): Place {
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  const index = lines.findIndex((line) => line.includes(`'${text}'`) || line.includes(`"${text}"`));
  return index < 0 ? { file } : { file, line: index + 1 };
}
