import { type Problem, SparkleError } from '../../support/errors.js';

/** Runs some work, and gives each problem that it throws without a place the place of the user's call. */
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
