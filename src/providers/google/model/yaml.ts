import { parse, type ScalarTag } from 'yaml';
import type { Json } from '../../../support/values.js';

function scalar(name: string, test: RegExp, resolve: (text: string) => Json): ScalarTag {
  return { tag: `tag:yaml.org,2002:${name}`, default: true, test, resolve };
}

const number = (text: string): number => Number(text.replaceAll('_', ''));

/** YAML 1.1 as Python reads and writes it. The `yaml` package's own 1.1 also takes `y`, `1e3` and `089`. */
const SCALARS = [
  scalar('null', /^(?:~|null|Null|NULL)?$/, () => null),
  scalar('bool', /^(?:yes|Yes|YES|true|True|TRUE|on|On|ON)$/, () => true),
  scalar('bool', /^(?:no|No|NO|false|False|FALSE|off|Off|OFF)$/, () => false),
  scalar('int', /^[-+]?0[0-7_]+$/, (text) => Number.parseInt(text.replaceAll('_', ''), 8)),
  // Google's IDs have 19 digits, which a number would round.
  scalar('int', /^(?:[-+]?(?:0|[1-9][\d_]*)|0x[\da-fA-F_]+)$/, (text) =>
    String(number(text)) === text || Number.isSafeInteger(number(text)) ? number(text) : text,
  ),
  scalar('float', /^(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?$/, number),
];

/** Reads what the service reads or writes: a rendered template, a configuration or a layout. */
export function fromYaml(text: string): Json {
  const options = { schema: 'failsafe', customTags: SCALARS, merge: true, uniqueKeys: false, maxAliasCount: 10_000 };
  // An error must not quote the text, which may hold a secret.
  return parse(text, { ...options, prettyErrors: false, logLevel: 'error' }) ?? null;
}
