import { SparkleError } from '../../support/errors.js';

/** `place` is such as `the location 'lab'`. */
export function noSuchStack(name: string, place: string): SparkleError {
  return new SparkleError({ message: `no stack named '${name}' in ${place}`, hint: 'sfn list shows the stacks' });
}

export function alreadyExists(name: string): SparkleError {
  return new SparkleError({ message: `the stack '${name}' already exists`, hint: `change it with sfn update ${name}` });
}

export function changedSincePlan(name: string): SparkleError {
  const message = `the stack '${name}' has changed since this plan was made`;
  return new SparkleError({ message, hint: 'make a new plan' });
}
