import type { ProjectOptions } from '../../compiler/project.js';
import type { Problem } from '../../support/errors.js';

/** The options of `convert`. */
export interface ConvertOptions extends ProjectOptions {
  /** The template's JSON or YAML. With it, no file is read, and the file's name is only for errors. */
  readonly text?: string;
  /**
   * The file that the caller will write the code to. With it, each embedded child becomes a module beside that file.
   * Without it, the children are constants in the one module.
   */
  readonly outputFile?: string;
}

/** The TypeScript that `convert` wrote. */
export interface ConvertResult {
  /** A TypeScript module whose default export is the template. */
  readonly code: string;
  readonly provider: string;
  /** The modules that `code` imports, by their file names. They belong in the folder of `outputFile`. */
  readonly children: Readonly<Record<string, string>>;
  readonly warnings: readonly Problem[];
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
