import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { compileIn } from '../../compiler/compile.js';
import { Project } from '../../compiler/project.js';
import { template } from '../../dsl/definitions/definitions.js';
import { Blocks } from '../../packs/blocks.js';
import type { Importer } from '../../providers/contract/importer.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';
import { differences } from './differences.js';

export const OPENING = "import { template } from 'sparkleformation';\n\nexport default ";

/** A path where the compiled code differs from the original, with the error if the code does not compile. */
export interface Mismatch {
  readonly path: Path | undefined;
  readonly error?: Problem;
}

/** Converted code uses no blocks, so the project's are not loaded. Its third-party schemas still decide the casing of keys. */
export class BareProject extends Project {
  override blocks(): Promise<Blocks> {
    return Blocks.load([], this.modules);
  }
}

/** Runs a generated module, which has no type annotations, and gives its template. */
export function define(code: string, children: readonly { identifier: string; definition: object }[]): object {
  // No such file is written. It only gives the code's lines a place.
  const where = { filename: resolve('/converted.ts'), lineOffset: OPENING.split('\n').length - 1 };
  const scope = new Map<string, unknown>(children.map(({ identifier, definition }) => [identifier, definition]));
  scope.set('template', template);
  return compileFunction(`return ${code.slice(OPENING.length)}`, [...scope.keys()], where)(...scope.values());
}

/** Compares what a template prints with the original. */
export async function check(
  definition: object,
  original: JsonMap,
  importer: Importer,
  project: Project,
  pathsByLine: readonly (Path | undefined)[] = [],
): Promise<Mismatch[]> {
  try {
    const { document } = (await compileIn(project, definition)).emitted;
    return differences(importer.comparable(original), importer.comparable(document)).map((path) => ({ path }));
  } catch (error) {
    if (!(error instanceof SparkleError)) throw error;
    return error.problems.map((problem) => ({ path: pathsByLine[problem.place?.line ?? 0], error: problem }));
  }
}
