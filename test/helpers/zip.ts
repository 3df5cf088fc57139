// Reads zip archives with Node's own zlib, so that the library that wrote one is not its judge.
import { crc32, inflateRawSync } from 'node:zlib';

/** The files of an archive by name, in the order of its directory. */
export function unzip(archive: Uint8Array) {
  const zip = Buffer.from(archive);
  const end = zip.lastIndexOf('PK\x05\x06');
  const files: Record<string, { text: string; mode: number }> = {};
  for (let at = zip.readUInt32LE(end + 16), left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) => zip.readUInt16LE(at + offset));
    const name = zip.toString('utf8', at + 46, at + 46 + nameLength);
    const local = zip.readUInt32LE(at + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    const content = zip.readUInt16LE(at + 10) === 0 ? stored : inflateRawSync(stored);
    if (crc32(content) !== zip.readUInt32LE(at + 16)) throw new Error(`${name} has a wrong checksum`);
    files[name] = { text: content.toString(), mode: zip.readUInt16LE(at + 40) & 0o777 };
    at += 46 + nameLength + extraLength + commentLength;
  }
  return files;
}
