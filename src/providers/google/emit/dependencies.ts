import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asList, asMap, own, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Found, Stack } from '../../contract/templates.js';
import { show } from '../model/text.js';
import { type Deployment, isPortable, type Named, pathOf } from './deployment.js';
import { ValueEmitter } from './values.js';

/**
 * Works out `metadata.dependsOn`. The service takes no template at either end of a dependency, so one on a stack
 * becomes one on all that it holds, and a stack's own are handed to all that it holds.
 */
export class Dependencies {
  private readonly inherited = new Map<Stack, readonly Named[]>();

  constructor(
    private readonly deployment: Deployment,
    private readonly context: EmitContext,
  ) {}

  /** The names that a resource waits for. Call this for a stack before calling it for the stack's resources. */
  of(stack: Stack, id: string): string[] {
    const resource = asMap(own(asMap(stack.body.resources), id));
    const written = (value: Value | undefined, ...keys: string[]): Named[] =>
      asList(value).flatMap((item, index) =>
        this.targets(stack, item, ['resources', id, ...keys, ...(Array.isArray(value) ? [String(index)] : [])]),
      );
    const all = [
      ...(this.inherited.get(stack) ?? []),
      ...written(asMap(resource.metadata).dependsOn, 'metadata', 'dependsOn'),
      ...written(resource.dependsOn, 'dependsOn'),
    ];
    const child = stack.children.get(id);
    if (child) {
      this.inherited.set(child, all);
      return [];
    }
    for (const target of all.filter((each) => each.stack !== stack && !isPortable(each.name))) {
      const message = `${pathOf({ stack, id, name: [] })} cannot depend on ${pathOf(target)}, whose name only its own template can work out`;
      const hint = 'refer to one of its attributes instead, through an output or a parameter';
      this.context.error(problemAt(stack.originOf(['resources', id]), message, hint));
    }
    const names = all.map(({ name }) => show(name));
    // A statement, such as `endif`, may well come twice.
    return names.filter((name, index) => name.startsWith('{%') || names.indexOf(name) === index);
  }

  private targets(stack: Stack, item: Value, at: Path): Named[] {
    const found = this.lookUp(stack, item, at);
    if (found?.section === 'resources') return this.deployment.within(stack, found.name);
    const written = typeof item === 'string' ? this.deployment.follow(item) : item;
    const name = new ValueEmitter(stack, this.context).pieces(written, at);
    return [{ stack, id: show(name), name }];
  }

  private lookUp(stack: Stack, item: Value, at: Path): Found | undefined {
    if (item instanceof Expression && item.term.kind === 'ref') {
      return stack.resolve(item.term.target, ['parameters', 'resources'], at);
    }
    if (typeof item !== 'string') return undefined;
    // If it is not a logical name, it may be the deployed name of a resource in another template.
    const named = this.deployment.byName(item);
    const found = stack.resolve({ name: item }, ['resources'], at, named ? undefined : {});
    return (
      found ??
      (named?.stack === stack ? stack.resolve({ name: named.id, isEmitted: true }, ['resources'], at) : undefined)
    );
  }
}
