import type { JsonMap } from '../../support/values.js';
import type { DeployedResource } from './changes.js';

/** A resource of a deployed stack, or of one nested in it. */
export interface LiveResource extends DeployedResource {
  /** Such as `Child/Api`. */
  readonly path: string;
  /** As its template is evaluated. Absent if only the cloud knows it, as with what a macro makes. */
  readonly body?: JsonMap;
}

/** The code that a stack runs, for `sfn logs` and `sfn dev`. */
export interface RunningCode {
  /** Without their bodies. */
  resources(stack: string): Promise<LiveResource[]>;
  logSources(resources: readonly LiveResource[]): LogSource[];
  /** What a group has from a time on, in milliseconds since 1970. */
  readLogs(group: string, since: number, signal?: AbortSignal): Promise<LogRecord[]>;
  /** Whether a resource can be given this body by `setCode` alone, with the effect that a deployment would have. */
  canSwap(resource: LiveResource, body: JsonMap, resources: readonly LiveResource[]): boolean;
  /** Gives a function the code that its body names, without its stack. `isSwapped` says what `swapped` will report. */
  setCode(resource: LiveResource, isSwapped: boolean, signal?: AbortSignal): Promise<void>;
  /** The functions whose code may not be their stack's. The cloud keeps that record, so it outlives a killed run. */
  swapped(resources: readonly LiveResource[]): Promise<LiveResource[]>;
}

export interface LogSource {
  readonly path: string;
  /** Undefined if the template does not tell. */
  readonly group: string | undefined;
  /** A part of the names of its streams, which tells it from others in the same group. */
  readonly stream: string;
}

export interface LogRecord {
  /** Unique within its group. */
  readonly id: string;
  readonly time: number;
  readonly stream: string;
  readonly message: string;
}
