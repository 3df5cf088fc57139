import { type Problem, SparkleError } from '../../support/errors.js';

/** Does work on behalf of a user's line, and gives that place to the problems that have none. */
export async function placing<T>(
  where: () => Pick<Problem, 'place' | 'context'>,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SparkleError) || error.problems.every((problem) => problem.place)) throw error;
    const { place, context } = where();
    const problems = error.problems.map((problem) => (problem.place ? problem : { ...problem, place, context }));
    throw new SparkleError(problems, { cause: error });
  }
}
