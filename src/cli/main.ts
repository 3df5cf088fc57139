import { codeOf, SparkleError } from '../support/errors.js';
import { leave, tellFailure } from './exit.js';
import { runProgram } from './program.js';

let finished = false;

function finish(status: number): void {
  // A failure that comes late still counts.
  leave(finished ? Math.max(status, Number(process.exitCode)) : status);
  finished = true;
}

function fail(error: unknown): void {
  // The reader, such as `head`, has closed the pipe.
  if (codeOf(error) === 'EPIPE') process.exit(finished ? process.exitCode : 1);
  finish(tellFailure(error));
}

// Standard output is for data alone, and a template's logging is not data.
console.log = console.info = console.debug = console.error;

process.on('uncaughtException', fail);
// Node would exit with 0 here, having printed nothing.
process.on('beforeExit', () => {
  if (finished) return;
  fail(
    new SparkleError({
      message: 'stopped while waiting for a promise that never settles',
      hint: 'look for it in an async body or a callback',
    }),
  );
});

process.on('exit', (status) => {
  if (finished || status !== 0) return;
  const message = 'a template or a callback called process.exit before the command was done';
  process.exitCode = tellFailure(new SparkleError({ message, hint: 'return from the body, or throw an error' }));
});

runProgram(process.argv.slice(2)).then(finish, fail);
