import { isDeepStrictEqual } from 'node:util';
import { asList, asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { pathOf } from '../../shared/stack-paths.js';
import { readParameter } from '../model/parameters.js';
import { namesInSub } from '../model/sub.js';
import { childOf, hasMacros, mapsIn, transformsOf, withoutChild } from '../model/templates.js';

/** What can take a new value while every template and parameter stays the same. */
const VOLATILE = /\{\{resolve:|"Fn::(ImportValue|GetStackOutput|GetAZs|Transform)"/;

/** What is known of an update, apart from its templates. */
export interface Facts {
  /** False if the stack's tags change or its last update stopped half way, since either can touch any resource. */
  readonly calm: boolean;
  readonly changedParameters: ReadonlySet<string>;
  /** Whether CloudFormation has said that a resource does not change. */
  isUntouched(path: string, id: string): boolean;
}

/**
 * One stack's old and new template. It proves what stays the same, across the stack boundaries at which
 * a change set gives up and supposes that every value changes. What it cannot prove counts as changed.
 */
export class Scope {
  private readonly known = new Map<string, boolean>();
  private readonly children = new Map<string, Scope>();

  constructor(
    readonly before: JsonMap,
    readonly after: JsonMap,
    private readonly facts: Facts,
    readonly path: string = '',
    private readonly holder?: { readonly scope: Scope; readonly id: string },
  ) {}

  /** An entry of a section, as it was and as it is to be. */
  pair(section: string, name: string): [Json | undefined, Json | undefined] {
    return [own(asMap(this.before[section]), name), own(asMap(this.after[section]), name)];
  }

  child(id: string): Scope {
    const [before = {}, after = {}] = this.pair('Resources', id).map(childOf);
    const scope =
      this.children.get(id) ?? new Scope(before, after, this.facts, pathOf(this.path, id), { scope: this, id });
    this.children.set(id, scope);
    return scope;
  }

  /** Whether a resource, and all that it holds, is given exactly what it was given before. */
  isSteady(id: string): boolean {
    return this.remember(`Resources/${id}`, () => {
      const [before, after] = this.pair('Resources', id);
      if (!after || !this.facts.calm || !isDeepStrictEqual(before, after) || !this.expandsAlike()) return false;
      const alone = isMap(after) ? withoutChild(after) : after;
      if (!this.isSteadyValue(alone, alone)) return false;
      if (!childOf(after)) return !/::(Stack|Application|MODULE)$/.test(String(asMap(after).Type));
      const child = this.child(id);
      const all = (section: string, test: (name: string) => boolean): boolean =>
        Object.keys(asMap(child.after[section])).every(test);
      return (
        all('Resources', (name) => child.isSteady(name)) &&
        all('Outputs', (name) => child.isSteadyEntry('Outputs', name))
      );
    });
  }

  isSteadyValue(before: Json | undefined, after: Json | undefined): boolean {
    if (!isDeepStrictEqual(before, after) || VOLATILE.test(JSON.stringify(after ?? null))) return false;
    const maps = [...mapsIn(after)];
    if (maps.some((map) => 'Fn::FindInMap' in map) && !isDeepStrictEqual(this.before.Mappings, this.after.Mappings)) {
      return false;
    }
    const conditions = maps.flatMap((map) => [map.Condition, asList(map['Fn::If'])[0]]);
    return (
      conditions.every((name) => typeof name !== 'string' || this.isSteadyEntry('Conditions', name)) &&
      namesIn(after).every((name) => this.isSteadyName(name))
    );
  }

  /** Whether a value rests on a parameter that the parent works out from its resources, which a change set cannot. */
  isGuessed(value: Json | undefined): boolean {
    return namesIn(value).some((name) => {
      if (!this.holder || !this.pair('Parameters', name)[1]) return false;
      const { scope } = this.holder;
      const [, passed] = this.passed(name);
      return (
        namesIn(passed).some((each) => scope.pair('Resources', each.split('.')[0] ?? '')[1]) || scope.isGuessed(passed)
      );
    });
  }

  /** Whether a value is written differently, or is made straight from a parameter that is known to have a new one. */
  differs(before: Json | undefined, after: Json | undefined): boolean {
    if (!isDeepStrictEqual(before, after)) return true;
    if (/"Fn::(If|FindInMap|Select)"/.test(JSON.stringify(after ?? null))) return false;
    return namesIn(after).some((name) => {
      const [, declaration] = this.pair('Parameters', name);
      if (!declaration) return false;
      if (!this.holder) return this.facts.changedParameters.has(name) && !readParameter(asMap(declaration)).secret;
      const [old, next] = this.passed(name);
      return this.holder.scope.differs(old, next);
    });
  }

  /** A transform may rewrite one resource because of another, as SAM does a bucket for its function's events. */
  private expandsAlike(): boolean {
    return this.remember('Transform', () => {
      if (hasMacros(this.after)) return false;
      if (transformsOf(this.after).length + transformsOf(this.before).length === 0) return true;
      const parameters = Object.keys(asMap(this.after.Parameters));
      return isDeepStrictEqual(this.before, this.after) && parameters.every((name) => this.isSteadyName(name));
    });
  }

  private isSteadyName(reference: string): boolean {
    const [name = '', ...attribute] = reference.split('.');
    if (name === '' || name.startsWith('AWS::')) return name !== '';
    const [, declaration] = this.pair('Parameters', name);
    if (declaration) {
      if (!this.holder) return !this.facts.changedParameters.has(name) && this.sameType(name);
      const [before, after] = this.passed(name);
      if (readParameter(asMap(declaration)).indirect || !this.sameType(name)) return false;
      if (after === undefined) return before === undefined && isDeepStrictEqual(...this.pair('Parameters', name));
      return isDeepStrictEqual(...this.pair('Parameters', name)) && this.holder.scope.isSteadyValue(before, after);
    }
    if (this.facts.isUntouched(this.path, name)) return true;
    const isOutput = attribute[0] === 'Outputs' && childOf(this.pair('Resources', name)[1]);
    return isOutput ? this.child(name).isSteadyEntry('Outputs', attribute[1] ?? '') : this.isSteady(name);
  }

  private isSteadyEntry(section: string, name: string): boolean {
    return this.remember(`${section}/${name}`, () => {
      const [before, after] = this.pair(section, name);
      return after !== undefined && this.isSteadyValue(before, after);
    });
  }

  private sameType(parameter: string): boolean {
    const [before, after] = this.pair('Parameters', parameter);
    return asMap(before).Type === asMap(after).Type;
  }

  private passed(parameter: string): (Json | undefined)[] {
    const resources = this.holder?.scope.pair('Resources', this.holder.id) ?? [];
    return resources.map((resource) => own(asMap(asMap(asMap(resource).Properties).Parameters), parameter));
  }

  private remember(key: string, prove: () => boolean): boolean {
    if (!this.known.has(key)) {
      // A cycle proves nothing.
      this.known.set(key, false);
      this.known.set(key, prove());
    }
    return this.known.get(key) === true;
  }
}

/** What a value refers to: `Name`, `Name.Attribute`, or `''` for a name that is itself worked out. */
function namesIn(value: Json | undefined): string[] {
  return [...mapsIn(value)].flatMap((map) => {
    if ('Ref' in map) return [typeof map.Ref === 'string' ? map.Ref : ''];
    if ('Fn::GetAtt' in map) {
      const parts = asList(map['Fn::GetAtt']);
      return [parts.every((part) => typeof part === 'string') ? parts.join('.') : ''];
    }
    if (!('Fn::Sub' in map)) return [];
    const [text, variables] = asList(map['Fn::Sub']);
    return typeof text === 'string' ? namesInSub(text, asMap(variables)) : [''];
  });
}
