import { SparkleError } from '../../../../support/errors.js';
import type { Json, JsonMap } from '../../../../support/values.js';
import type { DeployRequest } from '../../../contract/driver.js';
import { keyBelow } from '../../model/assets/addresses.js';
import { detachChildren, MAX_TEMPLATE_BYTES } from '../../model/files.js';
import { digest, templatesIn } from '../../model/templates.js';
import { ifRefused } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { Bucket, type Upload } from './bucket.js';
import { openBucket } from './choose-bucket.js';

const INLINE_LIMIT = 51_200;

/** A root template that is ready to send. `url` is set if it is too large to send inline. */
export interface StagedTemplate {
  readonly body: string;
  readonly url?: string;
}

export function fitsInline(body: string): boolean {
  return Buffer.byteLength(body) <= INLINE_LIMIT;
}

/** The hash of the content, if this is the URL of a template that `sfn` uploaded. */
export function digestInUrl(url: Json | undefined): string | undefined {
  return typeof url === 'string' ? /-([0-9a-f]{32})\.sfn\.json$/.exec(url)?.[1] : undefined;
}

/**
 * Uploads the children that the bucket lacks, and the root if it is large. A key holds a hash of its content, so a
 * file never changes, a rollback still finds the old one, and a parent differs exactly when something below it does.
 */
export async function stageTemplates(
  session: Session,
  request: DeployRequest,
  document: JsonMap,
): Promise<StagedTemplate> {
  if (templatesIn(document).size === 1) return stageText(session, request, JSON.stringify(document));
  const bucket = await openBucket(session, request, 'has nested stacks, which CloudFormation reads only from S3');
  const uploads: Upload[] = [];
  const add = (body: string, path: readonly string[]): string => {
    const upload = uploadOf(request, body, path);
    uploads.push(upload);
    return bucket.addressOf(upload.key).url;
  };
  const body = JSON.stringify(detachChildren(document, (child, path) => add(JSON.stringify(child), path)));
  const url = fitsInline(body) ? undefined : add(body, []);
  await bucket.uploadMissing(uploads);
  return { body, url };
}

/** The same for the text of a root template that embeds no child. */
export async function stageText(session: Session, request: DeployRequest, body: string): Promise<StagedTemplate> {
  if (fitsInline(body)) return { body };
  const why = `is ${Buffer.byteLength(body)} bytes, and CloudFormation takes ${INLINE_LIMIT} inline`;
  const bucket = await openBucket(session, request, why);
  const upload = uploadOf(request, body, []);
  await bucket.uploadMissing([upload]);
  return { body, url: bucket.addressOf(upload.key).url };
}

/** Reads back a template that `sfn` uploaded. Undefined if it is gone, altered or not readable. */
export async function downloadTemplate(session: Session, url: string): Promise<string | undefined> {
  const [, name, key] = /^https:\/\/[^/]+\/([^/]+)\/(.+)$/.exec(url) ?? [];
  if (!name || !key) return undefined;
  const text = await (await Bucket.open(session, name)).readText(decodeURIComponent(key)).catch(ifRefused);
  return text !== undefined && digest(text) === digestInUrl(url) ? text : undefined;
}

function uploadOf({ name, nestingPrefix }: DeployRequest, body: string, path: readonly string[]): Upload {
  if (Buffer.byteLength(body) > MAX_TEMPLATE_BYTES) {
    throw new SparkleError({
      message: `the template of '${[name, ...path].join('/')}' is ${Buffer.byteLength(body)} bytes`,
      hint: `CloudFormation takes ${MAX_TEMPLATE_BYTES}: move some of its resources into a nested stack`,
    });
  }
  const file = `${path.join('-') || 'root'}-${digest(body)}.sfn.json`;
  return { key: keyBelow(nestingPrefix, name, file), body, contentType: 'application/json' };
}
