import { MAX_16, MAX_32, SIGNATURE, ZIP64_TAG } from './format.js';

export interface Header {
  readonly name: Buffer;
  /** Whether its sizes take 64 bits. That must be decided before it is compressed. */
  readonly isLarge: boolean;
}

export interface Sizes {
  readonly crc: number;
  readonly compressed: number;
  readonly bytes: number;
}

const VERSION = { deflate: 20, zip64: 45 };
/** The system that made an entry, which says how to read its mode. */
const UNIX = 3 << 8;
/** The name is UTF-8, and the checksum and sizes follow the content. */
const FLAGS = 0x0808;
const DEFLATED = 8;
/** 1 January 1980 in the zip format's own encoding, which no time zone changes. */
const FIXED_TIME = 0x0021_0000;

/** What comes before an entry's content. */
export function localHeader({ name, isLarge }: Header): Buffer {
  const extra = zip64Extra(isLarge ? [0, 0] : []);
  const size = isLarge ? MAX_32 : 0;
  const shared = sharedFields(name, extra, { crc: 0, compressed: size, bytes: size });
  return Buffer.concat([pack([u32(SIGNATURE.localHeader), ...shared]), name, extra]);
}

/** What comes after it. */
export function dataDescriptor({ isLarge }: Header, { crc, compressed, bytes }: Sizes): Buffer {
  return pack([u32(SIGNATURE.dataDescriptor), u32(crc), ...[compressed, bytes].map(isLarge ? u64 : u32)]);
}

export function directoryEntry({ name, isLarge }: Header, sizes: Sizes, mode: number, offset: number): Buffer {
  const isZip64 = isLarge || offset >= MAX_32;
  const extra = zip64Extra(isZip64 ? [sizes.bytes, sizes.compressed, offset] : []);
  const shared = sharedFields(name, extra, isZip64 ? { ...sizes, compressed: MAX_32, bytes: MAX_32 } : sizes);
  // The zeros are the comment's length, the disk's number and the flag for text.
  const own = [u16(0), u16(0), u16(0), u32(mode * 0x10000), u32(isZip64 ? MAX_32 : offset)];
  return Buffer.concat([
    pack([u32(SIGNATURE.directoryEntry), u16(UNIX | VERSION.zip64), ...shared, ...own]),
    name,
    extra,
  ]);
}

/** What follows a directory of `count` entries and `bytes` bytes, which starts at `offset`. */
export function endRecords(count: number, bytes: number, offset: number): Buffer {
  const disks = [u32(0), u32(0)];
  const versions = [u16(UNIX | VERSION.zip64), u16(VERSION.zip64)];
  const zip64 = [
    ...[u32(SIGNATURE.zip64End), u64(44), ...versions, ...disks, ...[count, count, bytes, offset].map(u64)],
    ...[u32(SIGNATURE.zip64Locator), u32(0), u64(offset + bytes), u32(1)],
  ];
  const shortCount = u16(Math.min(count, MAX_16));
  const place = [bytes, offset].map((value) => u32(Math.min(value, MAX_32)));
  const end = [u32(SIGNATURE.end), u16(0), u16(0), shortCount, shortCount, ...place, u16(0)];
  return pack(count >= MAX_16 || offset + bytes >= MAX_32 ? [...zip64, ...end] : end);
}

/** The fields that a local header and a directory entry both have. */
function sharedFields(name: Buffer, extra: Buffer, { crc, compressed, bytes }: Sizes): Field[] {
  const version = extra.length > 0 ? VERSION.zip64 : VERSION.deflate;
  return [
    ...[version, FLAGS, DEFLATED].map(u16),
    ...[FIXED_TIME, crc, compressed, bytes].map(u32),
    ...[name.length, extra.length].map(u16),
  ];
}

function zip64Extra(values: readonly number[]): Buffer {
  return pack(values.length > 0 ? [u16(ZIP64_TAG), u16(values.length * 8), ...values.map(u64)] : []);
}

type Field = readonly [width: number, value: number];
const u16 = (value: number): Field => [2, value];
const u32 = (value: number): Field => [4, value];
const u64 = (value: number): Field => [8, value];

function pack(fields: readonly Field[]): Buffer {
  const record = Buffer.allocUnsafe(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    at = width === 8 ? record.writeBigUInt64LE(BigInt(value), at) : record.writeUIntLE(value, at, width);
  }
  return record;
}
