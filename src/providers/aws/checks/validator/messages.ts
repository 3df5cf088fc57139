// What a command and the validator's process say to each other: one line of JSON for each message.
import type { Socket } from 'node:net';
import type { ValidatorInput, ValidatorOutput } from './engine.js';

/** A request without a template only starts the engine, and gets no reply. */
export interface Request extends Pick<ValidatorInput, 'engine'>, Partial<Omit<ValidatorInput, 'engine'>> {
  /** How long the process waits for another command once this one has gone. */
  readonly keepSeconds: number;
}

/** A kept process greets each command with its ID, to show that it is alive. */
export type Reply = ValidatorOutput | { readonly pid: number };

export function sendMessage(socket: Socket, message: Request | Reply): void {
  socket.write(`${JSON.stringify(message)}\n`);
}

/** Any fault, such as a line that is not JSON, closes the socket. */
export function onMessage<Message extends Request | Reply>(socket: Socket, handle: (message: Message) => void): void {
  let unfinished = '';
  socket.on('error', () => socket.destroy());
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    try {
      for (const line of lines) handle(JSON.parse(line));
    } catch {
      socket.destroy();
    }
  });
}
