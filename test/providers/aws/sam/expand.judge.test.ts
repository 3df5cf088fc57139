import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { hasJudge } from '../../../helpers/has-judge.js';
import { bothExpansions, translate } from './judge.js';

const folder = join(import.meta.dirname, 'fixtures');
const files = readdirSync(folder).filter((name) => name.endsWith('.yaml'));

describe.skipIf(!hasJudge('sam-translator'))("expandSam, beside SAM's own translator", () => {
  let results: ReturnType<typeof translate>;
  beforeAll(() => {
    results = translate(
      files.map((name) => parse(readFileSync(join(folder, name), 'utf8'), { merge: true, maxAliasCount: -1 })),
    );
  }, 120_000);

  it.each([...files, 'every policy template'].map((name, index) => [name, index] as const))(
    'generates the same from %s',
    (_, index) => {
      const { written, translated } = results[index];
      expect(translated.refused).toBeUndefined();
      const conditions = Object.keys(written.Conditions ?? {});
      for (let bits = 0; bits < 2 ** conditions.length; bits++) {
        const { ours, theirs } = bothExpansions(
          written,
          translated,
          (name) => ((bits >> conditions.indexOf(name)) & 1) === 1,
        );
        expect(ours).toEqual(theirs);
      }
    },
  );
});
