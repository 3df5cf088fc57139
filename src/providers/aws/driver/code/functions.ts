import { isDeepStrictEqual } from 'node:util';
import type { Lambda, UpdateFunctionCodeRequest } from '@aws-sdk/client-lambda';
import { SparkleError } from '../../../../support/errors.js';
import { inTurns } from '../../../../support/turns.js';
import { asMap, dig, type JsonMap } from '../../../../support/values.js';
import { dependenciesOf, isKnown } from '../../../../values/marks.js';
import type { LiveResource, RunningCode } from '../../../contract/code.js';
import { ifCode } from '../client/errors.js';
import type { Session } from '../client/session.js';

export const FUNCTION_TYPE = 'AWS::Lambda::Function';
/** It is set before the code is swapped, and removed after the stack's code is back. */
const SWAPPED_TAG = 'sfn:code-swapped';
const READS_AT_ONCE = 8;

export function functionsOf(session: Session): Pick<RunningCode, 'canSwap' | 'setCode' | 'swapped'> {
  let client: Promise<Lambda> | undefined;
  async function call<T>(doing: string, work: (api: Lambda) => Promise<T>, signal?: AbortSignal): Promise<T> {
    client ??= import('@aws-sdk/client-lambda').then(({ Lambda }) => session.client(Lambda));
    const api = await client;
    return session.call(doing, () => work(api), signal);
  }

  return {
    canSwap,
    async setCode({ path, physicalId: FunctionName, body }, isSwapped, signal) {
      const address = addressIn(body);
      if (!address) {
        throw new SparkleError({
          message: `the stack's code of ${path} cannot be put back, since its template names no archive in S3`,
          hint: `if the function has the right code, remove its tag ${SWAPPED_TAG}`,
        });
      }
      const change = <T>(work: (api: Lambda) => Promise<T>): Promise<T> =>
        // Lambda takes one change at a time.
        session.poll(() => call(`change the code of ${path}`, work, signal).catch(ifCode(/^ResourceConflict/)), signal);
      const settled = () =>
        session.poll(async () => {
          const state = await change((api) => api.getFunctionConfiguration({ FunctionName }));
          return state.LastUpdateStatus === 'InProgress' ? undefined : state;
        }, signal);
      const { FunctionArn: Resource } = await settled();
      if (isSwapped) await change((api) => api.tagResource({ Resource, Tags: { [SWAPPED_TAG]: 'true' } }));
      await change((api) => api.updateFunctionCode({ FunctionName, ...address }));
      const { LastUpdateStatus, LastUpdateStatusReason } = await settled();
      if (LastUpdateStatus === 'Failed')
        throw new SparkleError(`Lambda refused the code of ${path}: ${LastUpdateStatusReason}`);
      if (!isSwapped) await change((api) => api.untagResource({ Resource, TagKeys: [SWAPPED_TAG] }));
    },
    async swapped(resources) {
      const functions = resources.filter(({ type }) => type === FUNCTION_TYPE);
      const tagged = new Set<LiveResource>();
      await inTurns(functions, READS_AT_ONCE, async (each) => {
        const doing = `tell whether sfn dev has swapped the code of ${each.path}`;
        const reply = await call(doing, (api) => api.getFunction({ FunctionName: each.physicalId })).catch(
          ifCode(/^ResourceNotFound/),
        );
        if (reply?.TagsError) throw new SparkleError(`could not ${doing}: ${reply.TagsError.Message}`);
        if (reply?.Tags?.[SWAPPED_TAG]) tagged.add(each);
      });
      return functions.filter((each) => tagged.has(each));
    },
  };
}

function canSwap({ type, path, physicalId, body }: LiveResource, next: JsonMap, all: readonly LiveResource[]): boolean {
  const withoutCode = (each: JsonMap = {}): JsonMap => ({
    ...each,
    Properties: { ...asMap(each.Properties), Code: null },
  });
  // A published version never changes, so its callers would not see the new code.
  const isPublished = all.some((each) => {
    const name = each.type === 'AWS::Lambda::Version' ? dig(each.body, ['Properties', 'FunctionName']) : null;
    return name === undefined || dependenciesOf(name).includes(path) || String(name).endsWith(physicalId);
  });
  if (type !== FUNCTION_TYPE || isPublished || !addressIn(body) || !addressIn(next)) return false;
  return isDeepStrictEqual(withoutCode(body), withoutCode(next));
}

function addressIn(body: JsonMap | undefined): Omit<UpdateFunctionCodeRequest, 'FunctionName'> | undefined {
  const code = asMap(dig(body, ['Properties', 'Code']));
  const { S3Bucket, S3Key, S3ObjectVersion, SourceKMSKeyArn } = code as Record<string, string>;
  return S3Bucket && S3Key && isKnown(code) ? { S3Bucket, S3Key, S3ObjectVersion, SourceKMSKeyArn } : undefined;
}
