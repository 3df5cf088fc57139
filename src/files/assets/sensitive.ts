import { basename } from 'node:path';
import type { Problem } from '../../support/errors.js';
import { type AssetContent, textOf } from './entries.js';

const GIT = /^(.*\/)?\.git(?=\/|$)/;
const ENVIRONMENT = /^\.env(\..+)?$|\.env$/;
const SAMPLE = /\.(example|sample|template|dist)$|\b(example|sample|template)\.env$/;
const KEY = /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(pem|key|p8|p12|pfx|jks|keystore|ppk)$/i;
const CREDENTIALS = /(^|\/)(\.aws\/credentials|\.netrc|\.git-credentials)$/;
const REGISTRY_SETTINGS = /^\.(npmrc|yarnrc(\.yml)?|pypirc)$/;
/** A setting with a value of its own. One that names an environment variable holds no secret. */
const TOKEN = /^(?![ \t]*[#;]).*(_auth|authToken|authIdent|password)"?[ \t]*[=:][ \t]*["']?[^\s"'$]/im;
const SERVICE_ACCOUNT_KEY = /"private_key"\s*:\s*"-----BEGIN/;
/** A service account's key file is about 2,300 bytes, so large JSON files need not be read. */
const MAX_KEY_FILE_BYTES = 8192;
const MOST_NAMED = 5;

/** A warning for the files that often hold secrets, since anyone who may read the function can download its code. */
export function sensitiveFiles(asset: string, entries: readonly AssetContent[]): Problem[] {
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

function isSensitive(entry: AssetContent): boolean {
  const { name, from, bytes } = entry;
  // A link has two names, and either may give it away.
  const names = [name, typeof from === 'string' ? from : ''].map((path) => basename(path));
  if (names.some((each) => ENVIRONMENT.test(each) && !SAMPLE.test(each))) return true;
  if (CREDENTIALS.test(name)) return true;
  if (names.some((each) => REGISTRY_SETTINGS.test(each))) return TOKEN.test(textOf(entry) ?? '');
  if (name.endsWith('.json') && bytes <= MAX_KEY_FILE_BYTES) {
    return SERVICE_ACCOUNT_KEY.test(textOf(entry) ?? '');
  }
  if (!names.some((each) => KEY.test(each))) return false;
  // Many libraries ship public certificates in a .pem file.
  if (typeof from !== 'string') return !/cert|(^|[/_-])(ca|roots)\b/i.test(name);
  const text = textOf(entry) ?? '';
  return text.includes('PRIVATE KEY') || !/-----BEGIN [A-Z ]*(CERTIFICATE|PUBLIC KEY)-----/.test(text);
}
