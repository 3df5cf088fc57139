// S3's multipart uploads, with its rules for the order, size and tags of parts.
import { createHash, randomUUID } from 'node:crypto';
import type { Cloud } from './cloud.js';
import { Refusal, xml } from './wire.js';

const MIN_PART_BYTES = 5 * 1024 * 1024;
const open = new WeakMap<Cloud, Map<string, Map<number, Buffer>>>();
const tagOf = (part: Buffer) => createHash('md5').update(part).digest('hex');

/** The uploads that were started, and neither completed nor aborted. */
export function openUploads(cloud: Cloud) {
  if (!open.has(cloud)) open.set(cloud, new Map());
  return open.get(cloud);
}

export function multipartAction(method: string, search: URLSearchParams) {
  if (search.has('uploads')) return 'CreateMultipartUpload';
  if (!search.has('uploadId')) return undefined;
  return { PUT: 'UploadPart', POST: 'CompleteMultipartUpload', DELETE: 'AbortMultipartUpload' }[method];
}

export function answerMultipart(cloud: Cloud, { Action, Bucket, Key, UploadId, PartNumber, Body }, response) {
  const uploads = openUploads(cloud);
  if (Action === 'CreateMultipartUpload') {
    const id = randomUUID();
    uploads.set(id, new Map());
    return xml({ InitiateMultipartUploadResult: { Bucket, Key, UploadId: id } });
  }
  const parts = uploads.get(UploadId);
  if (!parts) throw new Refusal('NoSuchUpload', 'The specified upload does not exist', 404);
  if (Action === 'UploadPart') {
    parts.set(Number(PartNumber), Body);
    response.setHeader('etag', `"${tagOf(Body)}"`);
    return '';
  }
  if (Action === 'CompleteMultipartUpload') {
    const listed = [...String(Body).matchAll(/<Part>(.*?)<\/Part>/gs)].map(([, text], index, all) => {
      const number = Number(/<PartNumber>(\d+)/.exec(text)[1]);
      const part = parts.get(number);
      if (number !== index + 1) throw new Refusal('InvalidPartOrder', 'The parts are not in ascending order');
      if (!part || !text.includes(tagOf(part))) throw new Refusal('InvalidPart', 'A part could not be found');
      if (index < all.length - 1 && part.length < MIN_PART_BYTES) throw new Refusal('EntityTooSmall', 'Too small');
      return part;
    });
    cloud.objects.set(`${Bucket}/${Key}`, Buffer.concat(listed));
  }
  uploads.delete(UploadId);
  return Action === 'AbortMultipartUpload' ? '' : xml({ CompleteMultipartUploadResult: { Bucket, Key } });
}
