// Python's zipfile and the system's unzip read what we write, and we list what they write.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { listZip } from '../../../src/files/zip/list.js';
import { dataDescriptor, directoryEntry, endRecords, localHeader } from '../../../src/files/zip/records.js';
import { zipPieces } from '../../../src/files/zip/write.js';
import { hasJudge } from '../../helpers/has-judge.js';
import { project } from '../../helpers/project.js';

const python = (script, file) =>
  execFileSync('python3', ['-c', `import zipfile, sys, hashlib\n${script}`, file], { encoding: 'utf8' }).trim();
const noise = (bytes, seed = '') => createHash('shake256', { outputLength: bytes }).update(seed).digest();
const CHUNK = 256 * 1024;

function write(files: [string, Buffer][]) {
  const entries = files.map(([name, bytes]) => ({
    name,
    mode: 0o100644,
    bytes: bytes.length,
    content: () =>
      Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, at) => bytes.subarray(at * CHUNK, (at + 1) * CHUNK)),
  }));
  const file = join(project(), 'a.zip');
  writeFileSync(file, Buffer.concat([...zipPieces(entries)]));
  execFileSync('unzip', ['-tqq', file]);
  return file;
}

describe.skipIf(!hasJudge('unzip', 'python'))('zip archives', () => {
  it('hold content of every size and kind', async () => {
    const sizes = [0, 1, 1024, 1025, 16_384, 65_535, 65_536, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 900_001];
    const files = sizes.flatMap((size): [string, Buffer][] => [
      [`noise/é${size}`, noise(size)],
      [`text/${size}`, Buffer.from(noise(size).toString('hex').slice(0, size))],
      [`zeros/${size}`, Buffer.alloc(size)],
      [`mixed/${size}`, Buffer.concat([Buffer.alloc(size, 'abc'), noise(size), Buffer.alloc(size, 'abc')])],
    ]);
    const file = write(files);
    const script =
      'z = zipfile.ZipFile(sys.argv[1])\nfor n in z.namelist(): print(hashlib.md5(n.encode() + z.read(n)).hexdigest())';
    const hashes = files.map(([name, bytes]) => createHash('md5').update(name).update(bytes).digest('hex'));
    expect(python(script, file).split('\n')).toEqual(hashes);
    expect(await listZip(file)).toEqual(files.map(([name, { length }]) => ({ name, bytes: length })));
  });

  it('hold more than 65,535 files', async () => {
    const file = write(Array.from({ length: 65_540 }, (_, index) => [String(index), Buffer.from('x')]));
    expect(python("z = zipfile.ZipFile(sys.argv[1])\nprint(len(z.namelist()), z.read('65539'))", file)).toBe(
      "65540 b'x'",
    );
    expect(await listZip(file)).toHaveLength(65_540);
  });

  it('hold a file with 64-bit sizes that starts beyond 4 GB', async () => {
    const [file, start] = [join(project(), 'sparse.zip'), 5 * 2 ** 30];
    const header = { name: Buffer.from('far'), isLarge: true };
    const stored = Buffer.from([1, 1, 0, 0xfe, 0xff, 0x78]);
    const sizes = { crc: crc32('x'), compressed: stored.length, bytes: 1 };
    const entry = Buffer.concat([localHeader(header), stored, dataDescriptor(header, sizes)]);
    const directory = directoryEntry(header, sizes, 0o100644, start);
    const tail = Buffer.concat([entry, directory, endRecords(1, directory.length, start + entry.length)]);
    const descriptor = openSync(file, 'w');
    writeSync(descriptor, tail, 0, tail.length, start);
    closeSync(descriptor);
    expect(python("print(zipfile.ZipFile(sys.argv[1]).read('far'))", file)).toBe("b'x'");
    execFileSync('unzip', ['-tqq', file]);
    expect(await listZip(file)).toEqual([{ name: 'far', bytes: 1 }]);
  });

  it('are listed despite a comment or a program before them, and other files are not', async () => {
    const file = join(project(), 'a.jar');
    python(
      "with zipfile.ZipFile(sys.argv[1], 'w') as z: z.writestr('d/', ''); z.writestr('d/a', 'abc'); z.comment = b'hi'",
      file,
    );
    const bytes = readFileSync(file);
    writeFileSync(file, Buffer.concat([Buffer.from('#!/bin/sh\n'), bytes]));
    expect(await listZip(file)).toEqual([{ name: 'd/a', bytes: 3 }]);
    for (const other of ['', 'PK', noise(100_000), bytes.subarray(0, -30), `x = "PK\x05\x06${'y'.repeat(40)}"`]) {
      writeFileSync(file, other);
      expect(await listZip(file)).toBeUndefined();
    }
  });
});
