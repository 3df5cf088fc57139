import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Problem } from '../../support/errors.js';
import type { Entry } from './entries.js';

const GIT = /^(.*\/)?\.git(?=\/|$)/;
const ENVIRONMENT = /^\.env(\..+)?$/;
const SAMPLE = /\.(example|sample|template|dist)$/;
const KEY = /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(pem|key|p8|p12|pfx|jks|keystore|ppk)$/i;
const MAX_CERTIFICATE_BYTES = 4 * 1024 * 1024;
const MOST_NAMED = 5;

/** A file inside a ready-made archive has no `from`. */
type Candidate = Pick<Entry, 'name' | 'bytes'> & Partial<Pick<Entry, 'from'>>;

/** A warning for the files that often hold secrets, since anyone who may read the function can download its code. */
export function sensitiveFiles(asset: string, entries: readonly Candidate[]): Problem[] {
  const names = [
    ...new Set(entries.flatMap((entry) => GIT.exec(entry.name)?.[0] ?? (isSensitive(entry) ? entry.name : []))),
  ];
  if (names.length === 0) return [];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return [
    {
      message: `the asset ${asset} includes ${names.slice(0, MOST_NAMED).join(', ')}${more}, which may hold secrets`,
      hint: "leave such files out with t.asset's exclude, or with a .sfnignore in the folder",
    },
  ];
}

function isSensitive({ name, from, bytes }: Candidate): boolean {
  // A link has two names, and either may give it away.
  const names = [name, typeof from === 'string' ? from : ''].map((path) => basename(path));
  if (names.some((each) => ENVIRONMENT.test(each) && !SAMPLE.test(each))) return true;
  if (/(^|\/)\.aws\/credentials$/.test(name)) return true;
  if (!names.some((each) => KEY.test(each))) return false;
  // Many libraries ship public certificates in a .pem file.
  if (typeof from !== 'string') return !/cert|(^|[/_-])(ca|roots)\b/i.test(name);
  const text = bytes <= MAX_CERTIFICATE_BYTES ? readFileSync(from, 'latin1') : '';
  return text.includes('PRIVATE KEY') || !/-----BEGIN [A-Z ]*(CERTIFICATE|PUBLIC KEY)-----/.test(text);
}
