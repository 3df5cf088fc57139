import type { AssetFile } from '../files/assets/asset-file.js';
import type { Provider } from '../providers/contract/provider.js';
import type { Emitted, ParameterInfo } from '../providers/contract/templates.js';
import type { Problem } from '../support/errors.js';
import type { Packaged } from './assets/options.js';
import { type Composed, family } from './compose/composed.js';
import { FinishedStack } from './emit/finished-stack.js';
import type { Report } from './emit/report.js';
import { stackCycle } from './nesting/cycles.js';
import { spreadSecrecy } from './nesting/secrets.js';
import { lift, type NestingMode, unfilled, wire } from './nesting/wire.js';
import { type Port, Wiring } from './nesting/wiring.js';

/** A child's parameter that nesting left unfilled. */
export interface OpenParameter {
  /** As it is given at deployment: `Child__Name`. */
  readonly name: string;
  /** The same by the names that code uses, if a stack on the way keeps an old name. */
  readonly alias?: string;
  /** The root parameter that carries it once it is lifted. It never changes, as deployed stacks hold their values by it. */
  readonly rootName: string;
  readonly info: ParameterInfo;
  readonly port: Port;
}

/** Stands for `__` in a root parameter's name, where clouds allow only letters and digits. */
export const LIFTED_SEPARATOR = 'XX';

/** The second half of the pipeline: nest, check references, emit. */
export class Compilation {
  root!: FinishedStack;
  emitted!: Emitted;
  private readonly wiring: Wiring;

  constructor(
    readonly provider: Provider,
    private readonly composed: Composed,
    mode: NestingMode,
    private readonly report: Report,
    readonly packaged: Partial<Packaged> = {},
  ) {
    this.wiring = new Wiring(provider);
    if (composed.children.size > 0) wire(composed, mode, this.wiring, report);
    for (const child of packaged.localChildren ?? []) child.parent?.children.set(child.path.at(-1) ?? '', child);
    this.emit();
  }

  get assets(): readonly AssetFile[] {
    return this.packaged.files ?? [];
  }

  get warnings(): Problem[] {
    return this.report.warnings;
  }

  openParameters(): OpenParameter[] {
    const ports = family(this.composed).flatMap((stack) => (stack.parent ? unfilled(stack, this.wiring) : []));
    return ports.map((port) => ({
      name: [...port.stack.path, port.name].join('__'),
      ...(String(port.stack.pathInCode) !== String(port.stack.path) && {
        alias: [...port.stack.pathInCode, port.name].join('__'),
      }),
      rootName: [...port.stack.path, port.name].join(LIFTED_SEPARATOR).replace(/[^A-Za-z0-9]/g, ''),
      info: this.provider.parameter(this.wiring.declaration(port, 'parameters')),
      port,
    }));
  }

  /** Makes these parameters of the root, passed down to their stacks, and emits again. No template runs twice. */
  lift(parameters: readonly OpenParameter[]): void {
    if (parameters.length === 0) return;
    for (const { port, rootName } of parameters) lift(this.composed, port, rootName, this.wiring);
    this.emit();
  }

  private emit(): void {
    do {
      this.root = new FinishedStack(this.composed, this.report);
      this.emitted = this.provider.emit(this.root, this.report);
    } while (spreadSecrecy(this.composed, this.root, this.wiring));
    for (const stack of family(this.root)) {
      const cycle = stackCycle(stack, this.provider);
      if (cycle) this.report.error(cycle);
    }
    this.report.raise();
  }
}
