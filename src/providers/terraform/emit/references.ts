import { problemAt } from '../../../dsl/origin.js';
import type { Expression, Target } from '../../../dsl/values/expression.js';
import { error } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { didYouMean } from '../../shared/check-helpers.js';
import { type Catalog, type Field, spelled } from '../model/schema.js';
import { escapeQuoted, type Key, MODULE, mapTraversals, parseKeys, printKeys } from '../model/syntax.js';
import { ADDRESS, type Declaration, declarationAt, findAddress } from './declarations.js';

/** Where an expression stands. */
export interface Site {
  readonly at: Path;
  /** It is within a function call or other code, which may use only a part of its value. */
  readonly isIndirect?: boolean;
  /** It is within `nonsensitive(…)`. */
  readonly isRevealed?: boolean;
}

export interface Use extends Site {
  readonly to: Declaration;
  /** The attribute, or the module's output, that is read. */
  readonly attribute?: string;
}

/** Writes one module's references, and keeps a list of them. */
export class References {
  readonly uses: Use[] = [];
  /** Where `sensitive(…)` is called. */
  readonly sensitiveCalls: Site[] = [];
  /** Where `each.value` is read. */
  readonly eachValues: Site[] = [];
  /** The faults that are left to `validate`. */
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly stack: Stack,
    private readonly context: EmitContext,
    private readonly catalog: Catalog,
  ) {}

  /** A helper's reference. Without `typed` keys, a resource stands for its ID. Without an instance key, for all instances. */
  toTarget(target: Target, typed: readonly Key[] | undefined, site: Site, by?: Expression): string {
    const origin = by?.origin ?? this.stack.originOf(site.at);
    const sections = by?.term.kind === 'ref' ? ['parameters', 'resources'] : ['resources'];
    const [addressed] = (target.name.includes('.') && findAddress(this.stack, target.name.split('.'))) || [];
    const found =
      !addressed &&
      (this.stack.resolve(target, [...sections, 'locals', 'module'], site.at) ??
        this.stack.resolve(target, sections, site.at, { origin }));
    const to = addressed ?? (found && declarationAt(this.stack, [found.section, found.name]));
    if (!to) return 'null';
    if (to.type === 'var' || to.type === 'local') return this.use(to, undefined, site) + printKeys(typed ?? []);

    const keys = [...(typed ?? (to.type === MODULE ? [] : ['id']))];
    const instance = typed && startsWithInstance(to, typed, by) ? keys.shift() : undefined;
    const rest = this.checkedKeys(to, keys, site, by);
    const address = this.use(to, rest[0], site);
    if (instance !== undefined) {
      return `${address}[${to.repeatedBy === 'count' ? instance : `"${escapeQuoted(`${instance}`)}"`}]${printKeys(rest)}`;
    }
    if (!to.repeatedBy || rest.length === 0) return address + printKeys(rest);
    if (origin?.layer.kind === 'nesting') {
      const message = `${address} has ${to.repeatedBy}, so its output ${rest[0]} is passed on with a value for each instance`;
      this.context.warn(problemAt(origin, message, 'to pass a single value, give it in the parameters of t.nest'));
    }
    return to.repeatedBy === 'count'
      ? `${address}[*]${printKeys(rest)}`
      : `{ for key, instance in ${address} : key => instance${printKeys(rest)} }`;
  }

  /** Code that was written by hand, with kept names put in. Undefined if its brackets or quotes do not match. */
  inCode(code: string, site: Site): string | undefined {
    return mapTraversals(code, (traversal, isRevealed) => {
      const here = { ...site, isRevealed: site.isRevealed || isRevealed };
      if (/^each\.value\b/.test(traversal)) this.eachValues.push(here);
      const keys = parseKeys(traversal);
      const [to, rest = []] = findAddress(this.stack, keys) ?? [];
      if (to) return traversal.replace(ADDRESS, this.use(to, rest[to.repeatedBy ? 1 : 0], here));
      const fault = this.faultOfUndeclared(traversal, code, site.at);
      if (fault) this.diagnostics.push(error('undefined-reference', site.at, `${traversal} ${fault}`));
      return traversal;
    });
  }

  private faultOfUndeclared(traversal: string, code: string, at: Path): string | undefined {
    const [start = '', second] = traversal.split(/[.[]/);
    // It may be the variable of a `for` expression, or a data source that a `check` block declares for itself.
    if (new RegExp(`\\bfor\\s+([\\w-]+\\s*,\\s*)?${start}[\\s,]`).test(code)) return undefined;
    if (start === 'data' && at[0] === 'check') return undefined;
    const needed = start === 'count' ? start : start === 'each' ? 'for_each' : undefined;
    if (needed && at[0] === 'resources' && declarationAt(this.stack, at.slice(0, 2)).repeatedBy !== needed) {
      return `is used in a block that has no ${needed}`;
    }
    // A resource's type has an underscore. So may the iterator of a dynamic block, which has only these two members.
    const isAddress =
      /^(var|local|module|data)$/.test(start) || (start.includes('_') && !/^(key|value)$/.test(`${second}`));
    return isAddress ? 'refers to nothing that this module declares' : undefined;
  }

  private use(to: Declaration, attribute: Key | undefined, site: Site): string {
    const [section = '', name = ''] = to.path;
    this.stack.resolve({ name, section, isEmitted: true }, [section], site.at);
    this.uses.push({ ...site, to, attribute: typeof attribute === 'string' ? attribute : undefined });
    return to.address;
  }

  /** The keys as the schema spells them. An output that a child lacks is an error. */
  private checkedKeys(to: Declaration, keys: readonly Key[], { at }: Site, by?: Expression): Key[] {
    const origin = by?.origin ?? this.stack.originOf(at);
    const [section, name = ''] = to.path;
    const child = section === 'resources' ? this.stack.children.get(name) : undefined;
    const outputs = Object.keys(asMap(child?.body.outputs));
    if (child && keys.length > 0 && !outputs.includes(`${keys[0]}`)) {
      const hint = suggest(`${keys[0]}`, outputs) ?? 'it declares none';
      this.context.error(problemAt(origin, `the stack ${name} has no output named '${keys[0]}'`, hint));
    }
    let field: Field | undefined = this.catalog.schemaOf(to.type);
    return keys.map((key) => {
      const known = field?.fields && spelled(`${key}`, field);
      if (field?.fields && known === undefined) {
        const [message, hint] = [
          `'${key}' is not an attribute of ${to.type}`,
          didYouMean(`${key}`, Object.keys(field.fields)),
        ];
        this.context.warn(problemAt(origin, message, hint));
        this.diagnostics.push(error('unknown-attribute', at, message, hint));
      }
      field = known === undefined ? field?.item : field?.fields?.[known];
      return by?.exact ? key : (known ?? key);
    });
  }
}

/** An instance is chosen by `t.ref(buckets).eu`, or by `t.attr(buckets, '["eu"].name')`. */
function startsWithInstance({ repeatedBy }: Declaration, [first]: readonly Key[], by?: Expression): boolean {
  if (repeatedBy !== 'for_each') return repeatedBy === 'count' && (typeof first === 'number' || first === '*');
  return by?.term.kind === 'attr'
    ? typeof by.term.attribute === 'string' && by.term.attribute[0] === '['
    : by?.term.kind === 'ref';
}
