import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export interface Contender {
  readonly name: string;
  /** The program, if it is not Node. Its memory is not measured. */
  readonly program?: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /** Added to the environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** Runs before each start, untimed. */
  readonly prepare?: () => void;
  /** Runs after each end, untimed. */
  readonly finish?: () => void;
  /** Throws unless standard output is the expected template. */
  readonly check?: (output: string) => void;
}

export interface Measurement {
  readonly milliseconds: number;
  readonly megabytes: number;
}

const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

/** Times whole processes. Each round runs every contender once, so that a busy moment falls on all alike. */
export function measure(
  contenders: readonly Contender[],
  rounds: number,
  node: string = process.execPath,
): Map<Contender, Measurement> {
  const times = contenders.map((): number[] => []);
  for (const contender of contenders) contender.check?.(run(node, contender).stdout);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) times[index]?.push(run(node, contender).milliseconds);
  }
  return new Map(
    contenders.map((contender, index) => [
      contender,
      {
        milliseconds: median(times[index] ?? []),
        megabytes: contender.program
          ? Number.NaN
          : Number(run(node, contender, ['--require', PEAK_MEMORY]).extra) / 1024,
      },
    ]),
  );
}

function run(
  node: string,
  { name, program = node, args, cwd, env, prepare, finish }: Contender,
  preload: readonly string[] = [],
): { milliseconds: number; stdout: string; extra: string } {
  prepare?.();
  const start = performance.now();
  const result = spawnSync(program, [...preload, ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 2 ** 30,
  });
  const milliseconds = performance.now() - start;
  finish?.();
  if (result.status !== 0) throw new Error(`${name} failed: ${result.error ?? `${result.stderr}${result.stdout}`}`);
  return { milliseconds, stdout: String(result.stdout), extra: String(result.output[3]) };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}
