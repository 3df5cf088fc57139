import { type ParseError, parse as parseJson } from 'jsonc-parser';
import { type Block, formatAddress, parseBlock } from '../../../../../support/address-ranges.js';
import type { Json } from '../../../../../support/values.js';
import { wildcardRegExp } from '../../../../../support/wildcards.js';
import { type Functions, failEvaluation, int, list, shown, str, toText } from './values.js';

const encode = (text: Json): string => Buffer.from(str(text)).toString('base64');
const decode = (text: Json): string => Buffer.from(str(text), 'base64').toString();
const lower = (text: Json): string => str(text).toLowerCase();

function json(text: Json): Json {
  // ARM also takes JSON with single quotes.
  const strict = str(text).replace(/"(?:[^"\\]|\\.)*"|'((?:[^'\\]|\\.)*)'/gs, (whole, single?: string) =>
    single === undefined
      ? whole
      : `"${single.replace(/\\'|\\.|"/gs, (part) => (part === "\\'" ? "'" : part === '"' ? '\\"' : part))}"`,
  );
  const errors: ParseError[] = [];
  const value: Json = parseJson(strict, errors, { allowTrailingComma: true });
  return errors.length > 0 ? failEvaluation(`${shown(text)} is not JSON`) : value;
}

function format(pattern: Json, ...values: Json[]): string {
  return str(pattern).replace(
    /\{\{|\}\}|\{(\d+)(?:,(-?\d+))?(?::([^}]*))?\}/g,
    (whole, index?: string, width = '0', style = '') => {
      if (index === undefined) return whole.charAt(0);
      const value = values[Number(index)];
      if (value === undefined) return failEvaluation(`no value is given for {${index}}`);
      const text = typeof value === 'number' ? formatNumber(value, style) : toText(value);
      return width.startsWith('-') ? text.padEnd(-Number(width)) : text.padStart(Number(width));
    },
  );
}

/** .NET's common numeric formats: `D3`, `000`, `X2`, `N0` and `F2`. */
function formatNumber(value: number, style: string): string {
  const [, letter = '', digits] = /^([dxnf])(\d{0,2})$/i.exec(style) ?? [];
  if (/[nf]/i.test(letter)) {
    const places = Math.min(Number(digits || 2), 20);
    const useGrouping = /n/i.test(letter);
    return value.toLocaleString('en-US', { minimumFractionDigits: places, maximumFractionDigits: places, useGrouping });
  }
  const length = /^0+$/.test(style) ? style.length : Number(digits ?? 0);
  const body = Math.abs(value)
    .toString(/x/i.test(letter) ? 16 : 10)
    .padStart(length, '0');
  return (value < 0 ? '-' : '') + (letter === 'X' ? body.toUpperCase() : body);
}

function substring(text: Json, start: Json = 0, length: Json = str(text).length - int(start)): string {
  const end = int(start) + int(length);
  if (int(start) >= 0 && int(length) >= 0 && end <= str(text).length) return str(text).slice(int(start), end);
  return failEvaluation(`${shown(text)} has no ${shown(length)} characters from position ${shown(start)}`);
}

function uri(base: Json, relative: Json): string {
  if (!URL.canParse('path', str(base))) failEvaluation(`${shown(base)} is not an absolute URI`);
  if (URL.canParse(str(relative))) return str(relative);
  return new URL(`./${str(relative).replace(/^\/+/, '')}`, str(base)).href;
}

function unescapeUri(text: Json): string {
  return str(text).replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

function block(text: Json): Block & { readonly size: bigint } {
  const parsed = parseBlock(str(text)) ?? failEvaluation(`${shown(text)} is not a CIDR block`);
  return { ...parsed, size: 1n << BigInt(parsed.width - parsed.length) };
}

function parseCidr(text: Json): Json {
  const { first, length, width, size } = block(text);
  const at = (offset: bigint): string => formatAddress(first + offset, width);
  const reserved = width === 32 && size > 2n ? 1n : 0n;
  return {
    network: at(0n),
    netmask: formatAddress((1n << BigInt(width)) - size, width),
    ...(width === 32 && { broadcast: at(size - 1n) }),
    firstUsable: at(reserved),
    lastUsable: at(size - 1n - reserved),
    cidr: length,
  };
}

function cidrSubnet(text: Json, prefix: Json, index: Json): string {
  const { first, length, width } = block(text);
  const fits =
    int(prefix) >= length && int(prefix) <= width && int(index) >= 0 && int(index) < 2 ** (int(prefix) - length);
  if (!fits) failEvaluation(`${shown(text)} has no subnet ${shown(index)} of size /${shown(prefix)}`);
  return `${formatAddress(first + (BigInt(int(index)) << BigInt(width - int(prefix))), width)}/${int(prefix)}`;
}

function cidrHost(text: Json, index: Json): string {
  const { first, width, size } = block(text);
  const offset = BigInt(int(index) + 1);
  if (offset < 1n || offset >= size - (width === 32 ? 1n : 0n))
    failEvaluation(`${shown(text)} has no host ${shown(index)}`);
  return formatAddress(first + offset, width);
}

export const TEXT_FUNCTIONS: Functions = {
  base64: encode,
  base64tostring: decode,
  base64tojson: (text) => json(decode(text)),
  datauri: (text) => `data:text/plain;charset=utf8;base64,${encode(text)}`,
  datauritostring(text) {
    const [, kind = '', data = ''] =
      /^data:([^,]*),(.*)$/s.exec(str(text)) ?? failEvaluation(`${shown(text)} is not a data URI`);
    return kind.endsWith('base64') ? decode(data) : unescapeUri(data);
  },
  startswith: (text, start) => lower(text).startsWith(lower(start)),
  endswith: (text, end) => lower(text).endsWith(lower(end)),
  format,
  like: (text, pattern) => wildcardRegExp(str(pattern), 'is').test(str(text)),
  join: (items, separator) => list(items).map(toText).join(str(separator)),
  json,
  padleft: (value, length, padding = ' ') => toText(value).padStart(Math.min(int(length), 1 << 16), str(padding)),
  replace: (text, old, next) =>
    old === '' ? failEvaluation('the text to replace is empty') : str(text).split(str(old)).join(str(next)),
  split: (text, separators) =>
    (Array.isArray(separators) ? separators : [separators])
      .filter((separator) => separator !== '')
      .reduce<string[]>((parts, separator) => parts.flatMap((part) => part.split(str(separator))), [str(text)]),
  string: toText,
  substring,
  tolower: lower,
  toupper: (text) => str(text).toUpperCase(),
  trim: (text) => str(text).trim(),
  uri,
  uricomponent: (text) =>
    [...Buffer.from(str(text))]
      .map((byte) =>
        String.fromCharCode(byte).replace(/[^\w.~-]/, `%${byte.toString(16).toUpperCase().padStart(2, '0')}`),
      )
      .join(''),
  uricomponenttostring: unescapeUri,
  parsecidr: parseCidr,
  cidrsubnet: cidrSubnet,
  cidrhost: cidrHost,
};
