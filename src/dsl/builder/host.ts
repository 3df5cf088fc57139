import type { Problem } from '../../support/errors.js';
import type { Definition, TemplateDefinition } from '../definitions/definitions.js';
import type { Layer, Origin } from '../origin.js';

/** A definition, and where it was found. */
export interface Placed<D extends Definition = Definition> {
  readonly definition: D;
  readonly name: string;
  readonly pack: string;
  readonly file: string | undefined;
}

export type BlockKind = 'component' | 'dynamic' | 'registry';

export interface NestRequest {
  /** The logical name of the stack resource. */
  readonly name: string;
  readonly which: string | TemplateDefinition;
  readonly compileParameters: Readonly<Record<string, unknown>>;
  readonly origin: Origin;
}

export interface SystemOptions {
  readonly shell?: boolean;
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** The services that the compiler gives the builder: looking up definitions, nesting, and running commands. */
export interface Host {
  readonly provider: string;
  /** The type of a stack resource, and where it holds its child's values. */
  readonly nesting: { readonly type: string; readonly parametersPath: readonly string[] };
  /** The layers of a name that are to run, lowest first. None, if no pack has it. */
  rainbow(kind: BlockKind, which: string | Definition): readonly Placed[];
  /** Throws the error for a name that no pack has. */
  missing(kind: BlockKind, which: string | Definition, alsoKnown?: Iterable<string>): never;
  /** The name of a definition, which may be its file's. */
  nameOf(definition: Definition): string;
  state(name: string): unknown;
  nest(request: NestRequest): void;
  system(command: string, args: readonly string[], options: SystemOptions): string;
  /** Called by `t.asset`. It throws if the provider cannot upload files. */
  usesAssets(): void;
  warn(problem: Problem): void;
  /** Runs a block as that layer, after all the layers of the template. */
  defer(layer: Layer, block: () => unknown): void;
  /** Called when each layer starts. */
  started(layer: Layer): void;
}
