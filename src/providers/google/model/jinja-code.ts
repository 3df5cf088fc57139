// What the code inside a Jinja tag reads and defines.

import { descend, type Json, type Path } from '../../../support/values.js';
import { piecesOf, type Tag } from './text.js';

/** The keys of `env`. */
export const ENVIRONMENT = [
  'deployment',
  'name',
  'project',
  'project_number',
  'current_time',
  'type',
  'username',
] as const;

export const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g;
/** `["name"]`, `.get("name"` or `.name`. */
const KEY = /\[\s*["']([^"'\\]*)["']\s*\]|\.get\(\s*["']([^"'\\]*)["']\s*[,)]|\.(\w+)\b(?!\()/;
const READ = new RegExp(`${STRING.source}|(?<![\\w.])(properties|env)\\b(?:${KEY.source})?`, 'g');

/** A parameter or an environment variable that code reads. */
interface Read {
  readonly holder: 'properties' | 'env';
  /** Undefined if it may be any. */
  readonly name: string | undefined;
  /** It is read with `get`, so it need not exist. */
  readonly isOptional: boolean;
}

export interface PlacedTag {
  readonly path: Path;
  readonly tag: Tag;
}

/** The tags of a value, in the order in which Jinja meets them. */
export function tagsIn(value: Json): PlacedTag[] {
  return [...descend(value)].flatMap(([path, text]) =>
    (typeof text === 'string' ? piecesOf(text) : []).flatMap((tag) => (typeof tag === 'string' ? [] : { path, tag })),
  );
}

/** Whether a tag only gives a variable's value, as nearly every tag does. */
export function isPlain({ code }: Tag): boolean {
  return /^(?:(?:properties|env)\["[\w-]*"\]|"")$/.test(code);
}

export function readsOf(code: string): Read[] {
  return [...code.matchAll(READ)].flatMap(([, holder, key, optional, member]) =>
    holder === 'properties' || holder === 'env'
      ? { holder, name: key ?? optional ?? member, isOptional: optional !== undefined }
      : [],
  );
}

export function keywordOf({ kind, code }: Tag): string {
  return kind === 'statement' ? (/\w+/.exec(code)?.[0] ?? '') : '';
}

/** The variables and macros that a statement may define. */
export function definedBy(tag: Tag): string[] {
  const keyword = keywordOf(tag);
  if (['', 'if', 'elif'].includes(keyword)) return [];
  const [head = ''] = keyword === 'for' || keyword === 'set' ? tag.code.split(/\bin\b|[=|]/) : [tag.code];
  return [...(head.match(/\w+/g) ?? []), 'loop'];
}
