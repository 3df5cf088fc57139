import { readFileSync, rmSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isSource } from '../files/listing.js';
import { cleanText, decode } from '../files/text.js';
import { writeAtomically } from '../files/write.js';
import { SparkleError } from '../support/errors.js';
import { packFrom } from './check.js';
import { loadConfiguration } from './load.js';

/**
 * Adds packs to the end of a configuration's list. It edits the text, so comments and layout stay, whether the file is
 * YAML, JSON or code. An edit is kept only if a copy of the file then gives the right list.
 */
export async function listPacks(file: string, listed: readonly string[], specs: readonly string[]): Promise<void> {
  const original = decode(readFileSync(file), file);
  const wanted = [...listed, ...specs.map((spec) => packFrom(dirname(file), spec))];
  const copy = join(dirname(file), `.sfn-add-${process.pid}${extname(file)}`);
  try {
    for (const edited of possibleEdits(cleanText(original), specs, isSource(file))) {
      writeAtomically(copy, edited, 0o600);
      const result = await loadConfiguration(copy).catch(() => undefined);
      if (!isDeepStrictEqual(result?.settings.sparklePack, wanted)) continue;
      return writeAtomically(file, original.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited);
    }
  } finally {
    rmSync(copy, { force: true });
  }
  const hint = `add ${specs.join(' and ')} to its sparkle_pack yourself`;
  throw new SparkleError({ message: 'cannot tell where this configuration lists its packs', place: { file }, hint });
}

function* possibleEdits(text: string, specs: readonly string[], isCode: boolean): Generator<string> {
  const opening = (isCode ? /(export default|=)\s*\{/ : /^(\s|\/\/.*)*\{/).exec(text);
  const quoted = (spec: string): string =>
    isCode ? `'${spec}'` : !opening && /^[\w./-]+$/.test(spec) ? spec : JSON.stringify(spec);
  const items = specs.map(quoted).join(', ');
  const splice = (at: number, added: string, removed = 0): string =>
    text.slice(0, at) + added + text.slice(at + removed);

  for (const key of text.matchAll(/sparkle[-_ ]?pack["']?\s*:/gi)) {
    const at = key.index + key[0].length;
    const [bracketed] = /^\s*\[[^\]]*?(?=[\s,]*\])/.exec(text.slice(at)) ?? [];
    const [dashed, dash] = /^.*(?:\n(?: *(?:#.*)?\n)*( *- ).*)+/.exec(text.slice(at)) ?? [];
    const [single = ''] = /^(?: *(?:"[^"]*"|'[^']*'|[^\s#,}]+))?/.exec(text.slice(at)) ?? [];
    if (bracketed) yield splice(at + bracketed.length, bracketed.endsWith('[') ? items : `, ${items}`);
    else if (dashed) yield splice(at + dashed.length, specs.map((spec) => `\n${dash}${quoted(spec)}`).join(''));
    else yield splice(at, ` [${/^ *(null|~)?$/.test(single) ? '' : `${single.trim()}, `}${items}]`, single.length);
  }
  if (!opening) return yield `${text.replace(/(?<=[^\n])$/, '\n')}sparkle_pack: [${items}]\n`;
  const at = opening.index + opening[0].length;
  const [, space, end] = /^(\s*)(\}?)/.exec(text.slice(at)) ?? [];
  yield splice(at, `${space}${isCode ? 'sparklePack' : '"sparkle_pack"'}: [${items}]${end ? '' : ','}`);
}
