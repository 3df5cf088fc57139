/** One value to read from a cloud. */
export interface StoreRequest {
  /** `ssm` is the store of plain and encrypted parameters, and `secret` the store of secrets. */
  readonly lookup: 'ssm' | 'secret';
  readonly name: string;
  /** A version of a secret, by its label or by its ID. The current one, if both are absent. */
  readonly versionStage?: string;
  readonly versionId?: string;
}

export type StoreReply =
  | { readonly value: string; readonly secret: boolean }
  /** `missing`: the store has no value of that name. */
  | { readonly failure: string; readonly hint?: string; readonly missing?: boolean };

/** The stores that the built-in lookups read. */
export interface ValueStores {
  /** The resource types that write to them. A plan that changes one may change what a later stack looks up. */
  readonly resourceTypes: readonly string[];
  /** One reply for each request, in order, from as few calls as the cloud allows. The replies hold secrets. */
  read(requests: readonly StoreRequest[]): Promise<StoreReply[]>;
}
