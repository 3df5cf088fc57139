import { indexBy } from '../../../support/groups.js';
import { Memo } from '../../../support/memo.js';
import { asList, asMap, dig, hasText, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import { pathOf, splitPath } from '../../neutral/stack-paths.js';
import { modulesOf, type PlacedModule } from '../model/files.js';
import { parseKeys, traversalsIn } from '../model/syntax.js';
import { blockPathOf } from './addresses.js';

/** A value of a terraform_data that Terraform says is sensitive. */
export type HeldSecret = readonly [address: string, path: Path];

/**
 * One version of a stack's modules, as written.
 *
 * A terraform_data copies its input to its output, and Terraform drops the sensitive mark on the way. A plain copy of
 * such a secret is found by its text. What is computed from one is found here, by following the references.
 */
export class ModuleTree {
  private readonly modules: ReadonlyMap<string, PlacedModule>;
  private readonly heldSecrets: ReadonlyMap<string, readonly HeldSecret[]>;
  private readonly followed = new Memo<boolean>();

  constructor(document: JsonMap, heldSecrets: readonly HeldSecret[]) {
    this.modules = new Map(modulesOf(document).map((module) => [module.stack, module]));
    this.heldSecrets = indexBy(heldSecrets, ([address]) => String(blockPathOf(address)));
  }

  /** Undefined for a resource of a module that is not one of our templates. */
  block(address: string): JsonMap | undefined {
    const [stack, type, name] = blockPathOf(address);
    return this.at(stack, 'resource', type, name) as JsonMap | undefined;
  }

  outputValue(stack: string, name: string): Json | undefined {
    return this.at(stack, 'output', name, 'value');
  }

  /** The arguments of a resource that are computed from a secret whose mark was dropped. */
  secretArguments(address: string): string[] {
    const [[stack], block = {}] = [blockPathOf(address), this.block(address)];
    const names = Object.keys({ ...block, ...asMap(block.dynamic) });
    return names.filter((name) => this.isSecretArgument(stack, block, name, false));
  }

  /** Whether an output is computed from a secret whose mark was dropped. */
  isSecretOutput(stack: string, name: string): boolean {
    return this.isSecretValue(stack, this.outputValue(stack, name), false);
  }

  private at(stack: string, ...path: string[]): Json | undefined {
    return dig(this.modules.get(stack)?.document, path);
  }

  /** `isComputed`: whatever reads this value does more than copy it. */
  private isSecretValue(stack: string, written: Json | undefined, isComputed: boolean): boolean {
    if (this.heldSecrets.size === 0) return false;
    return hasText(written, (text) =>
      traversalsIn(text).some((traversal) => {
        const isAltered = isComputed || text !== `\${${traversal}}`;
        const follow = (): boolean => this.isSecretSource(stack, parseKeys(traversal).map(String), isAltered);
        return this.followed.get(`${stack} ${traversal} ${isAltered}`, false, follow);
      }),
    );
  }

  private isSecretArgument(stack: string, block: JsonMap, name: string, isComputed: boolean): boolean {
    const written = own(block, name) ?? dig(block, ['dynamic', name]) ?? null;
    const readsEach = JSON.stringify(written).includes('each.value');
    return (
      this.isSecretValue(stack, written, isComputed) || (readsEach && this.isSecretValue(stack, block.for_each, true))
    );
  }

  private isSecretSource(stack: string, keys: readonly string[], isComputed: boolean): boolean {
    const [kind = '', name = ''] = keys;
    if (kind === 'local') return this.isSecretValue(stack, this.at(stack, 'locals', name), isComputed);
    if (kind === 'var')
      return this.isSecretArgument(splitPath(stack)[0], this.modules.get(stack)?.call ?? {}, name, isComputed);

    const path = /^(module|data|ephemeral)$/.test(kind) ? [...keys] : ['resource', ...keys];
    const block = asMap(this.at(stack, ...path.splice(0, kind === 'module' ? 2 : 3)));
    const [attribute, member] = path.slice(block.count === undefined && block.for_each === undefined ? 0 : 1);
    if (kind === 'module') {
      const child = pathOf(stack, name);
      // Another author's module may make any output from any argument.
      if (!this.modules.has(child)) return this.isSecretValue(stack, block, true);
      return this.isSecretValue(child, this.at(child, 'output', ...asList(attribute)), isComputed);
    }
    if (kind === 'terraform_data' && (attribute ?? 'output') === 'output') {
      const holdsSecret = this.heldSecrets.get(String([stack, kind, name]))?.some(([, held]) => reaches(held, member));
      return (holdsSecret && isComputed) || this.isSecretArgument(stack, block, 'input', isComputed);
    }
    if (attribute === undefined) return this.isSecretValue(stack, block, isComputed);
    return this.isSecretArgument(stack, block, attribute, isComputed);
  }
}

/** Whether a value of a terraform_data may be in this member of its output. An index or a splat may stand for any member. */
function reaches([argument, key = '']: Path, member = ''): boolean {
  const isOtherMember = key !== member && [key, member].every((name) => /^[a-z_][\w-]*$/i.test(name));
  return argument !== 'triggers_replace' && !isOtherMember;
}
