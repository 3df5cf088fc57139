// The program that runs AWS's validator in a process of its own. It is bundled as dist/validator.cjs.
import { runInNewContext } from 'node:vm';
import { runValidator, TIMEOUT_SECONDS, type ValidatorInput } from './engine.js';

/** Checking anything makes V8 compile most of the code that a real template needs. */
const SAMPLE = JSON.stringify({ Resources: { Queue: { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 1 } } } });

// A message without a template only starts the engine, and gets no answer.
process.on(
  'message',
  ({ engine, template, options = {} }: Pick<ValidatorInput, 'engine'> & Partial<ValidatorInput>) => {
    const run = (): unknown => runValidator({ engine, template: template ?? SAMPLE, options });
    // The parent ends a run that hangs. If the parent was itself killed, this later limit ends the process.
    const output: unknown = runInNewContext('run()', { run }, { timeout: (TIMEOUT_SECONDS + 10) * 1000 });
    if (template !== undefined) process.send?.(output);
  },
);
// An ordinary exit would first wait for V8 to finish compiling WebAssembly.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
