// The parts of Terraform's machine-readable output that are read here. Older releases leave out the optional ones.

import type { Json, JsonMap } from '../../../support/values.js';

export interface Diagnostic {
  readonly severity: string;
  readonly summary: string;
  readonly detail?: string;
  readonly address?: string;
  readonly range?: { readonly filename: string };
  readonly snippet?: { readonly context?: string | null };
}

/** One line of `plan -json` or `apply -json`. */
export interface Message {
  /** The line itself, if it is not JSON. */
  readonly plainText?: string;
  readonly type?: string;
  readonly '@timestamp'?: string;
  readonly changes?: { readonly operation: string };
  readonly diagnostic?: Diagnostic;
  readonly hook?: { readonly resource?: { readonly addr: string }; readonly action?: string };
}

/** The `*_sensitive` and `*_unknown` members have the value's shape, with `true` where it is so. */
export interface Difference {
  readonly actions: readonly string[];
  readonly before?: Json;
  readonly after?: Json;
  readonly after_unknown?: Json;
  readonly before_sensitive?: Json;
  readonly after_sensitive?: Json;
  readonly replace_paths?: readonly (readonly (string | number)[])[];
  readonly importing?: { readonly id?: string; readonly identity?: JsonMap };
}

export interface ResourceChange {
  readonly address: string;
  readonly previous_address?: string;
  readonly mode: string;
  readonly type: string;
  /** It is an old object that an earlier replacement failed to delete. */
  readonly deposed?: string;
  readonly action_reason?: string;
  readonly change: Difference;
}

/** The reply of `show -json PLAN`. */
export interface PlanReply {
  readonly format_version?: string;
  readonly errored?: boolean;
  readonly complete?: boolean;
  readonly resource_changes?: readonly ResourceChange[];
  readonly resource_drift?: readonly ResourceChange[];
  readonly output_changes?: Readonly<Record<string, Difference>>;
  readonly planned_values?: JsonMap;
  readonly action_invocations?: readonly { readonly address: string }[];
}

/** The reply of `state pull`. Unlike `show -json`, it needs no provider to be installed. */
export interface StateReply {
  readonly version: number;
  readonly lineage: string;
  readonly serial: number;
  readonly outputs?: Readonly<Record<string, { readonly value: Json; readonly sensitive?: boolean }>>;
  readonly resources?: readonly {
    readonly module?: string;
    readonly mode: string;
    readonly type: string;
    readonly name: string;
    readonly instances: readonly StateInstance[];
  }[];
}

export interface StateInstance {
  readonly index_key?: string | number;
  readonly status?: string;
  readonly deposed?: string;
  readonly attributes?: JsonMap;
  /** Paths, whose steps are a name or a typed key. */
  readonly sensitive_attributes?: readonly (readonly { readonly value: string | { readonly value: Json } }[])[];
}
