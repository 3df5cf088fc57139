// Adds to a namespace's structures the keys that Pulumi has and the SDKs lack. What an SDK says is never changed.
import { fold } from '../../src/providers/azure/model/catalog/spec.js';
import { capitalise } from '../../src/support/names.js';
import { type Members, type Pulumi, type PulumiResource, type Shape, unite } from './pulumi.js';
import type { Structs } from './structs.js';

/** The keys that ARM's resource contract puts beside `properties`. Pulumi lists them among those inside. */
const ENVELOPE =
  /^(id|name|type|location|tags|sku|kind|plan|identity|zones|etag|managedBy|extendedLocation|systemData)$/;

/** The keys whose contents Pulumi may list in their place. */
const FLATTENED = ['properties', 'typeProperties'];

/** The share of their keys that a Pulumi resource and an SDK's operation must have in common, if their names differ. */
const MIN_LIKENESS = 0.5;

export class Gaps {
  /** Whether any key that can be written has been added. */
  found = false;
  private readonly filled = new Set<string>();
  private readonly added = new Map<string, string>();

  constructor(
    private readonly structs: Structs,
    private readonly pulumi: Pulumi,
  ) {}

  /** Pulumi does not state a resource's ARM type, so it is found by its name, its keys and the parameters of its URL. */
  counterpart(body: string, url: string, candidates: readonly PulumiResource[]): PulumiResource | undefined {
    const parameters = [...url.matchAll(/\{(\w+)\}/g)]
      .map(([, name = '']) => name)
      .filter((name) => name !== 'subscriptionId');
    const writable = (struct: string | undefined): string[] =>
      Object.entries(this.fields(struct)).flatMap(([key, kind]) => (kind.startsWith('^') ? [] : key));
    const nested = [...parameters, ...writable(body)];
    const flat = [...nested.filter((key) => key !== 'properties'), ...writable(this.child(body, 'properties'))];
    const stem = url
      .split('/')
      .at(-2)
      ?.replace(/(ie|e)?s$/, '');
    const ranked = candidates
      .flatMap((resource) => {
        const { inputs, outputs } = resource;
        const own = new Set((inputs.has('properties') ? nested : flat).map(fold));
        const others = [...inputs.keys()].filter((key) => !own.has(fold(key)));
        // A further name that is never returned is a further parameter of the URL, so this is a child's type.
        const isChild = others.some((key) => key.endsWith('Name') && !outputs.has(key));
        if (isChild || !parameters.every((name) => inputs.has(name))) return [];
        const isNamed = new RegExp(`${stem?.replace(/\W/g, '')}[ey]?s?$`, 'i').test(resource.path);
        const share = (inputs.size - others.length) / (own.size + others.length);
        // The few keys beside `properties` are the same in most resources, so they are no evidence by themselves.
        return { resource, likeness: isNamed ? 1 + share : inputs.has('properties') ? 0 : share };
      })
      // Of two that are equally alike, the longer name is that of a special case.
      .sort((a, b) => b.likeness - a.likeness || a.resource.path.length - b.resource.path.length);
    return ranked.find(({ likeness }) => likeness >= MIN_LIKENESS)?.resource;
  }

  /** Adds the keys of these resources to a type's structure, or to a new one, and returns its name. */
  fillBody(resources: readonly PulumiResource[], known?: string): string {
    const body =
      known ?? this.structs.add(resources[0]?.path.replace(/.*\/(.)/, (_, first) => first.toUpperCase()) ?? '');
    const [inputs, outputs] = [
      unite(resources.map((each) => each.inputs)),
      unite(resources.map((each) => each.outputs)),
    ];
    if (!inputs.has('properties')) this.fields(body).properties ??= this.structs.add(`${body}Properties`);
    // An input that is never returned may be a parameter of the URL, so it is left out.
    this.fill(body, new Map([...inputs].filter(([key]) => outputs.has(key))), '');
    this.fill(body, new Map([...outputs].filter(([key]) => !inputs.has(key))), '^');
    return body;
  }

  /** `isCommon` tells the keys that all of a value's subtypes have. */
  private fill(struct: string, members: Members, mark: '' | '^', isCommon = (_key: string) => false): void {
    const flattened = FLATTENED.find((key) => this.child(struct, key));
    const inner = flattened && !members.has('properties') ? this.child(struct, flattened) : undefined;
    for (const [key, shapes] of members) {
      const known = this.kindUnder(struct, key) ?? this.kindUnder(inner, key);
      if (known !== undefined) {
        this.descend(known.replace(/^!/, ''), shapes);
        continue;
      }
      const isOuter = flattened === 'properties' ? ENVELOPE.test(key) : isCommon(key);
      const holder = inner === undefined || isOuter ? struct : inner;
      if (mark === '') this.found = true;
      // Pulumi lowers the first letter of every key, which turns `IPRules` into `iPRules`.
      const spelled = /^[a-z][A-Z]{2}/.test(key) ? capitalise(key) : key;
      // Pulumi takes a list of IDs here, and sends the map that Azure wants.
      const isIdentities = key === 'userAssignedIdentities' && contents(shapes, 'list')[0]?.is === 'string';
      this.fields(holder)[spelled] = mark + (isIdentities ? '{}json' : this.kindOf(shapes));
    }
  }

  /** The kind of a key, under its own name or the one that the SDK gives it, which Pulumi shares. */
  private kindUnder(struct: string | undefined, key: string): string | undefined {
    if (struct === undefined) return undefined;
    const fields = this.fields(struct);
    const spelled = Object.hasOwn(fields, key) ? key : Object.keys(fields).find((each) => fold(each) === fold(key));
    if (spelled !== undefined) return fields[spelled];
    const path = this.structs.wirePaths.get(struct)?.get(fold(key));
    const holder = path?.slice(0, -1).reduce<string | undefined>((outer, step) => this.child(outer, step), struct);
    return path && (this.fields(holder)[path.at(-1) ?? ''] ?? 'json');
  }

  private descend(kind: string, shapes: readonly Shape[]): void {
    const container = kind.startsWith('[]') ? 'list' : kind.startsWith('{}') ? 'map' : undefined;
    const struct = kind.replace(/^~/, '');
    const models = struct === kind ? shapes : [...shapes, ...contents(shapes, 'list')];
    const visit = `${struct} ${identityOf(models)}`;
    if (container) this.descend(kind.slice(2), contents(shapes, container));
    else if (this.structs.byName.has(struct) && !this.filled.has(visit)) {
      this.filled.add(visit);
      const subtypes = models.filter(({ is }) => is === 'model').map((model) => this.pulumi.members(model));
      this.fill(struct, unite(subtypes), '', (key) => subtypes.length > 1 && subtypes.every((each) => each.has(key)));
    }
  }

  private kindOf(shapes: readonly Shape[]): string {
    const [first] = shapes;
    if (!first || shapes.some(({ is }) => is !== first.is)) {
      const models = [...shapes, ...contents(shapes, 'list')].filter(({ is }) => is === 'model');
      return models.length > 0 ? `~${this.kindOf(models)}` : 'json';
    }
    if (first.is === 'list') return `[]${this.kindOf(contents(shapes, 'list'))}`;
    if (first.is === 'map') return `{}${this.kindOf(contents(shapes, 'map'))}`;
    if (first.is !== 'model') return first.is;
    const struct = this.added.get(identityOf(shapes)) ?? this.structs.add(first.name.replace(/Args$/, ''));
    this.added.set(identityOf(shapes), struct);
    this.descend(struct, shapes);
    return struct;
  }

  private fields(struct: string | undefined): Record<string, string> {
    return this.structs.byName.get(struct ?? '') ?? {};
  }

  private child(struct: string | undefined, key: string): string | undefined {
    const name = this.fields(struct)[key]?.replace(/^[!^]?~?/, '') ?? '';
    return this.structs.byName.has(name) ? name : undefined;
  }
}

function contents(shapes: readonly Shape[], kind: 'list' | 'map'): Shape[] {
  return shapes.flatMap((shape) => (shape.is === kind ? shape.of : []));
}

function identityOf(shapes: readonly Shape[]): string {
  return [...new Set(shapes.flatMap((shape) => (shape.is === 'model' ? `${shape.module}.${shape.name}` : [])))].join();
}
