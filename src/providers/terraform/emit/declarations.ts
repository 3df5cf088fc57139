import type { ValueMap } from '../../../dsl/values/value.js';
import { asMap, dig, own, type Path } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { type Key, parseKeys } from '../model/syntax.js';

/** Something that an expression can refer to. */
export interface Declaration {
  readonly path: Path;
  /** Its address less its name: `var`, `local`, `module`, `google_pubsub_topic` or `data.google_project`. */
  readonly type: string;
  readonly address: string;
  /** A block's arguments, wherever they were written. */
  readonly body: ValueMap;
  /** The meta-argument that gives it several instances. */
  readonly repeatedBy?: 'count' | 'for_each';
}

/** The section that each of the fixed starts of an address leads to. */
const SECTIONS: Readonly<Record<string, string>> = {
  var: 'parameters',
  local: 'locals',
  module: 'module',
  data: 'data',
  ephemeral: 'ephemeral',
};

export function declarationAt(stack: Stack, path: Path): Declaration {
  const [section = ''] = path;
  const written = section === 'locals' ? {} : asMap(dig(stack.body, path));
  const start = Object.keys(SECTIONS).find((key) => SECTIONS[key] === section) ?? section;
  const type = section === 'resources' ? String(written.type) : [start, ...path.slice(1, -1)].join('.');
  const body = { ...written, ...asMap(written.properties) };
  const repeatedBy = (['count', 'for_each'] as const).find((key) => body[key] !== undefined);
  return { path, type, address: `${type}.${path.at(-1)}`, body, repeatedBy };
}

/** What a traversal starts at, and the keys after that. A resource goes by its name in code, or by its kept one. */
export function findAddress(stack: Stack, keys: readonly Key[]): [Declaration, Key[]] | undefined {
  const head = keys.slice(0, keys[0] === 'data' || keys[0] === 'ephemeral' ? 3 : 2).map(String);
  const name = head.at(-1) as string;
  const section = own(SECTIONS, head[0] as string);
  const paths = [
    ['resources', stack.follow({ name }).name],
    ['resources', name],
    [section ?? '', ...head.slice(1)],
  ];
  const found = paths
    .filter((path) => dig(stack.body, path) !== undefined)
    .map((path) => declarationAt(stack, path))
    .find(({ type }) => type === head.slice(0, -1).join('.'));
  return found && [found, keys.slice(head.length)];
}

/** The part of a traversal that is a declaration's address. */
export const ADDRESS = /^((data|ephemeral)\.)?[^.]+\.[^.[]+/;

/** An address that was written as text, with kept names put in, in children too. It need not be declared. */
export function keptAddress(stack: Stack, text: string): string {
  const [to] = findAddress(stack, parseKeys(text)) ?? [];
  if (!to) return text;
  const rest = text.replace(ADDRESS, '');
  const child = to.path[0] === 'resources' ? stack.children.get(to.path[1] as string) : undefined;
  const [, instance, inner] = /^(\[[^\]]*\])?\.(.+)$/.exec(rest) ?? [];
  return to.address + (child && inner ? `${instance ?? ''}.${keptAddress(child, inner)}` : rest);
}

/** The path of the block that holds a value. */
export function blockPath(at: Path): Path {
  return at.slice(0, at[0] === 'data' || at[0] === 'ephemeral' ? 3 : 2);
}

/** Every resource, data source and module call, in whichever section it was written. */
export function blocksOf(stack: Stack): Declaration[] {
  const below = (path: Path): Path[] => Object.keys(asMap(dig(stack.body, path))).map((key) => [...path, key]);
  const sources = [...below(['data']), ...below(['ephemeral'])].flatMap(below);
  return [...below(['resources']), ...below(['module']), ...sources].map((path) => declarationAt(stack, path));
}

/** The local name of a block's provider: the one that its `provider` argument names, or else the start of its type. */
export function providerOf({ type, body }: Declaration): string {
  return (
    typeof body.provider === 'string' ? body.provider.split('.') : type.replace(/^\w+\./, '').split('_')
  )[0] as string;
}
