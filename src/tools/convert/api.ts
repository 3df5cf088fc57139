import type { ProjectOptions } from '../../compiler/project.js';

export interface ConvertOptions extends ProjectOptions {
  /** The template's JSON or YAML. With it, no file is read, and the file's name is only for errors. */
  readonly text?: string;
}

export interface ConvertResult {
  /** A TypeScript module whose default export is the template. */
  readonly code: string;
  readonly provider: string;
}

/**
 * Converts a CloudFormation, SAM or ARM template to TypeScript. It compiles the code, and throws a
 * `SparkleError` unless that gives the original back.
 *
 * @example
 * const { code } = await convert('legacy/network.yaml');
 */
export async function convert(file: string, options: ConvertOptions = {}): Promise<ConvertResult> {
  return (await import('./convert.js')).convertFile(file, options);
}
