// The secrets that a template itself spells out: a secret parameter's default, or a value handed to a child's.

import type { Literal, Literals } from '../../providers/contract/language.js';
import type { Provider } from '../../providers/contract/provider.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { partOf } from '../../providers/neutral/parts.js';
import { parseInOrder } from '../../support/key-order.js';
import { type Json, type JsonMap, put } from '../../support/values.js';
import { keyOf } from '../parameters/slots.js';

/** Nothing, a yes or a no gives nothing away, and templates decide by them. */
export function isSecret({ info, value }: Literal): boolean {
  return info.secret && !/^(""|"?(true|false)"?|null|\[\]|\{\})$/.test(JSON.stringify(value));
}

/** A copy of a bundle with other literals, or itself if `change` gives each its own value. Undefined removes one. */
export function rewritten(literals: Literals, bundle: Bundle, change: (literal: Literal) => Json | undefined): Bundle {
  const document: JsonMap = parseInOrder(JSON.stringify(bundle.document));
  let isChanged = false;
  for (const literal of literals.literalsIn(document)) {
    const value = change(literal);
    if (value === literal.value) continue;
    isChanged = true;
    if (value === undefined) delete literal.holder[literal.key];
    else put(literal.holder, literal.key, value);
  }
  return isChanged ? { ...bundle, document, files: literals.filesFor(document, bundle) } : bundle;
}

/**
 * A template less its secrets, and their names as users write them. They are left out and not masked, since a mask
 * would be deployed as the secret.
 */
export async function withoutWrittenSecrets(
  provider: Provider,
  bundle: Bundle,
): Promise<{ bundle: Bundle; names: string[] }> {
  const names = new Map<string, string>();
  const rest = rewritten(await partOf(provider, 'language')(), bundle, (literal) => {
    if (!isSecret(literal)) return literal.value;
    const name = [...literal.stack.split('/').filter(Boolean), literal.name].join('__');
    // A root parameter that stands for a child's has its default too, and goes by the child's name.
    names.set(keyOf(name), name);
    return undefined;
  });
  return { bundle: rest, names: [...names.values()] };
}
