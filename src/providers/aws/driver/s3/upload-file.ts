import { type FileHandle, open } from 'node:fs/promises';
import { extname } from 'node:path';
import type { CompletedPart } from '@aws-sdk/client-s3';
import { hasCode } from '../client/errors.js';
import type { Bucket } from './bucket.js';

const PART_BYTES = 8 * 1024 * 1024;
const MAX_PARTS = 10_000;
const PARTS_AT_ONCE = 4;

const CONTENT_TYPES: Readonly<Record<string, string>> = { '.zip': 'application/zip', '.json': 'application/json' };

export interface FileUpload {
  readonly key: string;
  readonly file: string;
  /** Gets the number of bytes that S3 has accepted so far. */
  readonly onProgress: (bytes: number) => void;
  readonly signal?: AbortSignal;
}

/** Uploads a file. A large one goes in parts, each retried by itself, and only those in flight are in memory. */
export async function uploadFile(bucket: Bucket, upload: FileUpload): Promise<void> {
  const { key, file, onProgress, signal } = upload;
  const contentType = CONTENT_TYPES[extname(key)] ?? 'application/octet-stream';
  const handle = await open(file);
  try {
    const { size } = await handle.stat();
    if (size > PART_BYTES) await uploadInParts(bucket, upload, { handle, size, contentType });
    else {
      await bucket.put({ key, body: await handle.readFile(), contentType }, signal);
      onProgress(size);
    }
  } finally {
    await handle.close();
  }
}

async function uploadInParts(
  bucket: Bucket,
  { key: Key, onProgress, signal: interruption }: FileUpload,
  { handle, size, contentType }: { handle: FileHandle; size: number; contentType: string },
): Promise<void> {
  const { s3, session } = bucket;
  // The SDK adds this checksum to each part unless it is configured not to, and S3 must be told so at the start.
  const ChecksumAlgorithm = (await s3.config.requestChecksumCalculation()) === 'WHEN_SUPPORTED' ? 'CRC32' : undefined;
  const { UploadId } = await bucket.write(
    (headers) => s3.createMultipartUpload({ ...headers, Key, ContentType: contentType, ChecksumAlgorithm }),
    interruption,
  );
  const target = { ...bucket.target, Key, UploadId };
  const doing = `upload a file to the bucket '${bucket.name}'`;
  const partBytes = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
  const Parts: CompletedPart[] = [];
  // The first failure stops the other parts, and is the one that is reported.
  const failure = new AbortController();
  const signal = interruption ? AbortSignal.any([interruption, failure.signal]) : failure.signal;
  let [next, sent] = [0, 0];

  async function sendParts(): Promise<void> {
    const buffer = Buffer.allocUnsafe(partBytes);
    for (let index = next++; index * partBytes < size; index = next++) {
      signal.throwIfAborted();
      const { bytesRead } = await handle.read(buffer, 0, partBytes, index * partBytes);
      const part = { ...target, PartNumber: index + 1, Body: buffer.subarray(0, bytesRead) };
      const reply = await session.call(doing, () => s3.uploadPart(part, { abortSignal: signal }), signal);
      Parts[index] = { PartNumber: part.PartNumber, ETag: reply.ETag, ChecksumCRC32: reply.ChecksumCRC32 };
      sent += bytesRead;
      onProgress(sent);
    }
  }

  try {
    await Promise.all(Array.from({ length: PARTS_AT_ONCE }, () => sendParts().catch((error) => failure.abort(error))));
    signal.throwIfAborted();
    await session.call(doing, () => s3.completeMultipartUpload({ ...target, MultipartUpload: { Parts } }));
  } catch (error) {
    // If the reply to the last call was lost, its retry finds the upload gone and the object there.
    if (hasCode(error, /^NoSuchUpload$/) && (await bucket.has(Key))) return;
    await session
      .callOptional('remove the uploaded parts', () => s3.abortMultipartUpload(target))
      .catch(() => session.notifyOnce(`parts of '${Key}' may be left in the bucket '${bucket.name}'`));
    throw error;
  }
}
