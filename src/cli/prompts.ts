import * as clack from '@clack/prompts';
import type { CompileQuestion } from '../compiler/state/inputs.js';
import { SparkleError } from '../support/errors.js';
import { printable } from '../support/printable.js';

// Questions go to standard error, so that `sfn print > file` can still ask.
const streams = { output: process.stderr };

export interface Question {
  readonly name: string;
  readonly description?: string;
  /** What an empty answer means. */
  readonly default?: string;
  readonly choices?: readonly string[];
  readonly secret?: boolean;
  /** What is wrong with an answer, if anything. */
  check?(answer: string): string | undefined;
}

/** Asks for a value. Gives undefined if the default is taken. */
export async function ask(question: Question): Promise<string | undefined> {
  const { name, description, default: fallback, choices, secret } = question;
  const message = printable(description ? `${name}: ${description}` : name);
  const validate = (answer = ''): string | undefined =>
    answer === '' && fallback !== undefined ? undefined : question.check?.(answer);
  if (choices && !secret) {
    const options = choices.map((value) => ({ value, label: printable(value) }));
    return answered(await clack.select({ ...streams, message, options, initialValue: fallback }));
  }
  const shown =
    fallback === undefined ? message : `${message} (default: ${secret ? 'hidden' : printable(fallback) || 'empty'})`;
  const answer = answered(await (secret ? clack.password : clack.text)({ ...streams, message: shown, validate })) ?? '';
  return answer === '' && fallback !== undefined ? undefined : answer;
}

export async function confirm(message: string): Promise<boolean> {
  return answered(await clack.confirm({ ...streams, message: printable(message), initialValue: false }));
}

export function askCompileParameter({ name, declaration, check }: CompileQuestion): Promise<string | undefined> {
  const { type, description, multiple, allowedValues = type === 'boolean' ? [true, false] : undefined } = declaration;
  return ask({
    name,
    description: multiple ? `${description ?? 'a list'}, comma-separated` : description,
    default: declaration.default === undefined ? undefined : String(declaration.default),
    choices: multiple ? undefined : allowedValues?.map(String),
    check,
  });
}

function answered<T>(answer: T): Exclude<T, symbol> {
  if (clack.isCancel(answer)) throw new SparkleError('cancelled');
  return answer as Exclude<T, symbol>;
}
