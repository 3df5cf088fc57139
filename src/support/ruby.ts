import { SparkleError } from './errors.js';

/** The hint for anything that was written for the original, Ruby SparkleFormation. */
export const RUBY_HINT = 'see docs/migrating/from-ruby.md in the sparkleformation package';

export function isRubyFile(file: string): boolean {
  return /\.rb$/i.test(file);
}

export function rubyFileError(file: string): SparkleError {
  return new SparkleError({ message: 'this file is Ruby, which is not read', place: { file }, hint: RUBY_HINT });
}

/** Whether the text of a `.sfn` file is written for Ruby's sfn. */
export function isRubyConfiguration(text: string): boolean {
  return /^\s*(?:[\w:]*::)?Configuration\.new\b/m.test(text);
}
