import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asMap, isMap, type Json } from '../../../support/values.js';
import { logicalName } from '../dialect/shapes.js';
import { embed, escapeText } from '../model/expression/index.js';
import { field } from '../model/keys.js';
import { keptName } from './kept-names.js';
import { below, isVerbatim, type Site } from './position.js';
import type { References } from './references.js';
import { isReference, type ValueEmitter } from './values.js';

/** Emits the `dependsOn` that a template writes itself, turning logical names and references into what ARM takes. */
export class DependsOnEmitter {
  private readonly references: References;
  private readonly all: ValueMap;
  private ownNames: Set<string> | undefined;

  constructor(private readonly values: ValueEmitter) {
    this.references = values.references;
    this.all = asMap(this.references.stack.body.resources);
  }

  emit(value: Value, site: Site): Json {
    if (Array.isArray(value)) return value.map((item, index) => this.dependency(item, below(site, index)));
    const single = this.dependency(value, site);
    const isOne = typeof value === 'string' || isReference(value);
    return isOne && !isVerbatim(this.references.stack, site.at) ? [single] : single;
  }

  private dependency(value: Value, site: Site): Json {
    const { references } = this;
    const { stack } = references;
    if (isMap(value) && !stack.isExact(site.at)) {
      references.error(site, undefined, 'dependsOn takes references', 'write t.dependsOn(resource, other)');
    }
    if (value instanceof Expression && value.term.kind === 'ref') {
      const target = stack.follow(value.term.target, ['parameters', 'resources']);
      const isResource = [target.name, logicalName(target.name)].some((name) => Object.hasOwn(this.all, name));
      if (target.section === 'resources' || (isResource && target.section === undefined)) {
        const id = references.resource(target, site, value.origin);
        return id === undefined ? target.name : embed(references.dependency(id));
      }
    }
    if (typeof value !== 'string') return this.values.value(value, site);
    // ARM takes the names of resources and loops as they are. Any other logical name has to become an ID.
    const isNativeName =
      isVerbatim(stack, site.at) || (!references.symbolic && this.literalNames().has(value.toLowerCase()));
    const found = stack.resolve({ name: value }, ['resources'], site.at);
    const kept = references.symbolic ? stack.keptNames.get(value) : keptName(stack, value);
    if (!found || isNativeName) return escapeText(kept ?? value);
    return embed(references.dependency(found.name));
  }

  private literalNames(): Set<string> {
    this.ownNames ??= new Set(
      Object.values(this.all)
        .flatMap((resource) => [field(resource, 'name'), field(resource, 'copy', 'name')])
        .flatMap((name) => (typeof name === 'string' ? [name.toLowerCase()] : [])),
    );
    return this.ownNames;
  }
}
