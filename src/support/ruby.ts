/** The hint for anything that was written for the original, Ruby SparkleFormation. */
export const RUBY_HINT = 'see docs/from-ruby.md in the sparkleformation package';

export function isRubyFile(file: string): boolean {
  return /\.rb$/i.test(file);
}
