import type { StoreReply, StoreRequest } from '../../../contract/lookups.js';
import { AwsError, hasCode, ifRefused, isCredentialsError } from '../client/errors.js';

/** How to read one service. */
export interface Reader {
  /** The most names that one call takes. */
  readonly batchSize: number;
  /** The values that one call finds, by the name that was asked for. */
  readMany(names: readonly string[]): Promise<ReadonlyMap<string, StoreReply>>;
  readOne(request: StoreRequest): Promise<StoreReply>;
}

/**
 * Reads in batches, and then one by one what the batches did not give. A batch needs a permission of its own, and one
 * bad name can fail all of it, so only the single call can tell what is wrong with a name.
 */
export async function readInBatches(
  reader: Reader,
  requests: readonly StoreRequest[],
  region: string,
): Promise<Map<StoreRequest, StoreReply>> {
  const isCurrent = (request: StoreRequest): boolean => (request.versionId ?? request.versionStage) === undefined;
  const names = [...new Set(requests.filter(isCurrent).map(({ name }) => name))];
  const found = new Map<string, StoreReply>();
  for (const batch of batchesOf(names, reader.batchSize)) {
    for (const [name, reply] of (await reader.readMany(batch).catch(ifRefused)) ?? []) found.set(name, reply);
  }
  const replies = new Map<StoreRequest, StoreReply>();
  for (const request of requests) {
    const known = isCurrent(request) ? found.get(request.name) : undefined;
    replies.set(request, known ?? (await reader.readOne(request).catch((error: unknown) => failureOf(error, region))));
  }
  return replies;
}

/** ARNs go apart from names, because another account's value may have the same name as one of ours. */
function batchesOf(names: readonly string[], size: number): string[][] {
  const groups = [true, false].map((isArn) => names.filter((name) => name.startsWith('arn:') === isArn));
  return groups
    .flatMap((group) =>
      Array.from({ length: Math.ceil(group.length / size) }, (_, index) =>
        group.slice(index * size, (index + 1) * size),
      ),
    )
    .filter((batch) => batch.length > 1);
}

/** Bad credentials or an unreachable service would fail every lookup alike, so they are thrown and told once. */
function failureOf(error: unknown, region: string): StoreReply {
  if (!(error instanceof AwsError) || error.status === undefined || isCredentialsError(error)) throw error;
  const { reason, problems } = error;
  if (!hasCode(error, /NotFound/)) return { failure: reason, hint: problems[0]?.hint };
  return {
    failure: `it does not exist in ${region}`,
    hint: "check the name, and the location's region and account",
    missing: true,
  };
}
