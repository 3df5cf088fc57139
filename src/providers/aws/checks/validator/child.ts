// The program that runs AWS's validator in a process of its own. It is bundled as dist/validator.cjs.
import { runValidator, type ValidatorInput } from './engine.js';

/** Checking anything makes V8 compile most of the code that a real template needs. */
const SAMPLE = JSON.stringify({ Resources: { Queue: { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 1 } } } });

// A message without a template only starts the engine, and gets no answer.
process.on(
  'message',
  ({ engine, template, options = {} }: Pick<ValidatorInput, 'engine'> & Partial<ValidatorInput>) => {
    const output = runValidator({ engine, template: template ?? SAMPLE, options });
    if (template !== undefined) process.send?.(output);
  },
);
// An ordinary exit would first wait for V8 to finish compiling WebAssembly.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
