import { isatty } from 'node:tty';
import type { StackEvent } from '../../providers/contract/driver.js';
import type { UploadProgress } from '../../stacks/assets/types.js';
import type { StackName } from '../../stacks/results.js';
import { fitted, inline } from '../../support/text-layout.js';
import { paint, say } from '../output.js';
import { setEcho } from './echo.js';
import { clock, columnsOf, type Stream } from './text.js';
import { uploadBar, uploadedLine } from './upload-text.js';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const COLOURS = { working: 'cyan', done: 'green', failed: 'red', cancelled: 'dim' } as const;
const STATUS_WIDTH = 20;

interface Running {
  readonly name: string;
  readonly isPlanning: boolean;
  readonly since: number;
  done: number;
  /** The resources at work, by path. */
  readonly working: Map<string, { status: string; since: number }>;
}

/** An event as a plain line. */
export function eventLine(event: StackEvent, stack: string, stream: Stream, time: string = event.time): string {
  const { status, type, phase, reason } = event;
  const cells = [
    paint('dim', inline(time), stream),
    paint(COLOURS[phase], inline(status), stream) + ' '.repeat(Math.max(0, STATUS_WIDTH - status.length)),
  ];
  const rest = [inline(eventPath(event, stack)), paint('dim', inline(type), stream), inline(reason ?? '')];
  return fitted([...cells, ...rest].join('  ').trimEnd(), columnsOf(stream));
}

function eventPath({ stack, id }: StackEvent, root: string): string {
  return stack === '' && id === root ? root : [root, stack, id].filter(Boolean).join('/');
}

/**
 * Shows running operations on standard error. On a terminal, what has ended scrolls by and what is at work is
 * redrawn below it; otherwise each event is a line.
 */
export class Progress {
  private readonly isLive: boolean = isatty(2) && process.env.TERM !== 'dumb';
  private readonly running = new Map<string, Running>();
  private readonly durations = new Map<string, number>();
  private readonly uploads = new Map<string, UploadProgress>();
  private release: (() => void) | undefined;
  private drawn = 0;
  /** What waits to be said while a question has the screen. */
  private held: (() => void)[] | undefined;

  start(stack: StackName, isPlanning: boolean): void {
    this.running.set(idOf(stack), { name: stack.name, isPlanning, since: Date.now(), done: 0, working: new Map() });
    if (!this.isLive) return;
    this.release ??= this.takeScreen();
    this.draw();
  }

  event(event: StackEvent, stack: StackName): void {
    // It failed only because another did, and would hide the real reason.
    const isNoise = event.phase === 'cancelled';
    const running = this.running.get(idOf(stack));
    const path = eventPath(event, stack.name);
    const since = running?.working.get(path)?.since ?? Date.now();
    if (path !== stack.name) {
      if (event.phase === 'working') running?.working.set(path, { status: event.status, since });
      else running?.working.delete(path);
      if (running && event.phase === 'done') running.done++;
    }
    if (isNoise || (this.isLive && event.phase === 'working')) return;
    const time = this.isLive ? clock(Date.now() - (running?.since ?? since)).padStart(5) : event.time;
    this.above(() => say(eventLine(event, stack.name, 2, time)));
  }

  upload(upload: UploadProgress): void {
    if (upload.phase === 'done') {
      this.uploads.delete(upload.uri);
      this.above(() => say(inline(uploadedLine(upload))));
    } else if (this.isLive) {
      this.uploads.set(upload.uri, upload);
      this.release ??= this.takeScreen();
    }
  }

  end(stack: StackName): void {
    const running = this.running.get(idOf(stack));
    if (running && !running.isPlanning) this.durations.set(idOf(stack), Date.now() - running.since);
    this.running.delete(idOf(stack));
    this.erase();
  }

  /** The milliseconds that a stack's operation took, or 0 if it had none. */
  durationOf(stack: StackName): number {
    return this.durations.get(idOf(stack)) ?? 0;
  }

  /** Writes above the part that is redrawn. */
  above(write: () => void): void {
    if (this.held) this.held.push(write);
    else {
      this.erase();
      write();
    }
  }

  /** Leaves the screen to a question. */
  async aside<T>(ask: () => Promise<T>): Promise<T> {
    this.erase();
    const held: (() => void)[] = [];
    this.held = held;
    try {
      return await ask();
    } finally {
      this.held = undefined;
      for (const write of held) write();
    }
  }

  stop(): void {
    this.release?.();
    this.release = undefined;
    this.running.clear();
    this.uploads.clear();
    this.erase();
  }

  /**
   * What a template or a callback logs must go above too, or the next redraw would erase it. An echoed Enter would move
   * the cursor down, and leave a line that no redraw erases.
   */
  private takeScreen(): () => void {
    setEcho(false);
    const timer = setInterval(() => this.draw(), 100).unref();
    const { log, info, debug, warn, error } = console;
    const through = (...args: unknown[]): void => this.above(() => error(...args));
    Object.assign(console, { log: through, info: through, debug: through, warn: through, error: through });
    return () => {
      setEcho(true);
      clearInterval(timer);
      Object.assign(console, { log, info, debug, warn, error });
    };
  }

  private draw(): void {
    const now = Date.now();
    if (this.held || this.running.size + this.uploads.size === 0) return;
    const frame = FRAMES[Math.floor(now / 100) % FRAMES.length];
    const all = [...this.running.values()].flatMap(({ name, isPlanning, since, done, working }) => [
      `${frame} ${name}  ${clock(now - since)}  ${isPlanning ? 'planning' : `${done} done, ${working.size} in progress`}`,
      ...[...working].map(([path, item]) => `    ${clock(now - item.since)}  ${item.status}  ${path}`),
    ]);
    all.push(...[...this.uploads.values()].map(uploadBar));
    // Lines that scroll off the top cannot be erased.
    const room = Math.max(2, Math.min(15, (process.stderr.rows || 24) - 2));
    const lines = all.length > room ? [...all.slice(0, room - 1), `    and ${all.length - room + 1} more`] : all;
    const text = lines.map((line) => `${paint(line.startsWith(' ') ? 'dim' : 'cyan', inline(line))}\n`).join('');
    // Wrapping is off meanwhile, so that each line is one row whatever its letters' widths.
    process.stderr.write(`${this.erasure()}\x1b[?7l${text}\x1b[?7h`);
    this.drawn = lines.length;
  }

  private erase(): void {
    if (this.drawn > 0) process.stderr.write(this.erasure());
    this.drawn = 0;
  }

  private erasure(): string {
    return this.drawn > 0 ? `\r\x1b[${this.drawn}A\x1b[J` : '';
  }
}

function idOf({ name, location }: StackName): string {
  return `${location}/${name}`;
}
