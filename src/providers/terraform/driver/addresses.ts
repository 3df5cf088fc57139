import { pathOf } from '../../neutral/stack-paths.js';
import type { Diagnostic } from './replies.js';

/** A resource as plans and events name it. */
export interface Named {
  readonly stack: string;
  readonly id: string;
  readonly type: string;
}

const STEP = /([^.[]+)(\[(?:"(?:\\.|[^"\\])*"|[^\]]*)\])?/g;

/** `module.web["eu"].aws_instance.app[0]` is `app[0]` in the stack `web["eu"]`. A data source keeps its address. */
function parseAddress(address: string): Named {
  let [stack, steps] = ['', [...address.matchAll(STEP)].map(([step]) => step)];
  for (; steps[0] === 'module' && steps.length > 2; steps = steps.slice(2)) stack = pathOf(stack, steps[1] as string);
  const type = steps.slice(0, -1).join('.');
  return { stack, type, id: type.includes('.') ? steps.join('.') : (steps.at(-1) as string) };
}

/** A name or a path without the keys of its instances. */
function withoutKeys(path: string): string {
  return path.replace(/\[(?:"(?:\\.|[^"\\])*"|[^\]]*)\]/g, '');
}

/** Where the block of a resource's instance is written. */
export function blockPathOf(address: string): [stack: string, type: string, name: string] {
  const { stack, type, id } = parseAddress(withoutKeys(address));
  return [stack, type, id];
}

/** Names the resources at these addresses. Those of one module that share a name go by their type too. */
export function namer(addresses: readonly string[]): (address: string) => Named {
  const types = new Map<string, Set<string>>();
  const keyOf = ({ stack, id }: Named): string => pathOf(stack, withoutKeys(id));
  for (const named of addresses.map(parseAddress))
    types.set(keyOf(named), (types.get(keyOf(named)) ?? new Set<string>()).add(named.type));
  return (address) => {
    const named = parseAddress(address);
    return Number(types.get(keyOf(named))?.size) > 1 ? { ...named, id: `${named.type}.${named.id}` } : named;
  };
}

/** The block that a diagnostic is about. A fault in a block's text has no address, but only the module's file. */
export function blockOf({ address, range, snippet }: Diagnostic): Named | undefined {
  if (address) return parseAddress(withoutKeys(address));
  const [, type, id] = /^resource\.([^.]+)\.([^.[]+)/.exec(snippet?.context ?? '') ?? [];
  return type && id && range ? { stack: range.filename.split(/[\\/]/).slice(0, -1).join('/'), type, id } : undefined;
}
