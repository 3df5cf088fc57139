// The program that runs AWS's validator in a process of its own. It is bundled as dist/validator.cjs.
// It serves one command at a time: first the one that started it, and then, if it is kept, those that connect to the
// socket that its argument names. The validator runs in a worker, so that this thread sees at once when a command goes.
import { createServer, Socket } from 'node:net';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { runValidator, type ValidatorOutput } from './engine.js';
import { onMessage, type Request, sendMessage } from './messages.js';

/** Checking anything makes V8 compile most of the code that a real template needs. */
const SAMPLE = JSON.stringify({ Resources: { Queue: { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 1 } } } });

let keepSeconds = 0;

if (isMainThread) {
  process.title = 'sfn-validator';
  serve(new Socket({ fd: 3 }), new Worker(new URL(import.meta.url)).on('exit', end));
} else {
  parentPort?.on('message', ({ engine, template, options = {} }: Request) => {
    const output = runValidator({ engine, template: template ?? SAMPLE, options });
    if (template !== undefined) parentPort?.postMessage(output);
  });
}

function serve(command: Socket, worker: Worker): void {
  let isChecking = false;
  const reply = (output: ValidatorOutput): void => {
    isChecking = false;
    sendMessage(command, output);
  };
  worker.on('message', reply);
  onMessage<Request>(command, (request) => {
    keepSeconds = request.keepSeconds;
    isChecking ||= request.template !== undefined;
    worker.postMessage(request);
  });
  command.on('close', () => {
    worker.off('message', reply);
    // A command that leaves before its answer was interrupted or has given up, and the check may never finish.
    if (isChecking || keepSeconds === 0) end();
    else waitForCommand(process.argv[2] as string, worker);
  });
}

/**
 * The socket exists only while this process is idle, so no command ever waits behind another. If a second process is
 * already waiting there, this one ends.
 */
function waitForCommand(path: string, worker: Worker): void {
  // It must not keep the command's folder in use, and only this user may connect.
  process.chdir('/');
  process.umask(0o077);
  const quit = (): void => {
    server.close();
    end();
  };
  const timer = setTimeout(quit, keepSeconds * 1000);
  const server = createServer((command) => {
    server.close();
    clearTimeout(timer);
    process.off('SIGTERM', quit);
    serve(command, worker);
    sendMessage(command, { pid: process.pid });
  });
  process.on('SIGTERM', quit);
  server.on('error', end).listen(path);
}

/** An ordinary exit would first wait for V8 to finish compiling WebAssembly. */
function end(): void {
  process.kill(process.pid, 'SIGKILL');
}
