// What the cloud decides is a mark in the evaluated stack. This knows which reference each mark is, and the form of
// its value. A stand-in is made-up text of that form, which only AWS's validator sees.
import { Memo } from '../../../../support/memo.js';
import { type Json, own, type Path } from '../../../../support/values.js';
import { dependenciesOf, placeholder } from '../../../../values/marks.js';
import { newSeed } from '../../../../values/seeds.js';
import type { Catalog } from '../../model/catalog/spec.js';
import { isIdentityAttribute } from '../../model/evaluator/attributes.js';
import { identityOf } from '../../model/identity/index.js';
import { ACCOUNT, hex, REGION } from '../../model/identity/made-up.js';
import { openValue } from '../scenario.js';

/** A `Ref` to a resource or, with `attribute`, an `Fn::GetAtt`. */
export interface Reference {
  readonly id: string;
  readonly type: string;
  readonly attribute?: string;
  /** The template may choose the resource's name. */
  readonly isNamed?: boolean;
  /** Where it is written, once it has left its stack as a parameter or an output. */
  readonly wiredFrom?: { readonly stack: Path; readonly path: Path };
}

export interface StandIn {
  text(): string;
  /** An ID counts as a name. */
  readonly form: 'arn' | 'url' | 'name';
}

/** An ID that tells its type, such as `subnet-0a1b…`. */
export const PREFIXED_ID = /^[a-z-]+-0[\da-f]{16}$/;

const PSEUDO_PARAMETERS = new Map(
  Object.entries({ AccountId: ACCOUNT, Partition: 'aws', Region: REGION, URLSuffix: 'amazonaws.com' }).map(
    ([name, text]) => [openValue(`AWS::${name}`), text],
  ),
);

/** The references that go into a value, through any function. Each mark has its reference among its dependencies. */
export function referencesBehind(value: Json): Reference[] {
  return dependenciesOf(value).flatMap((each) => (each.startsWith('{') ? JSON.parse(each) : []));
}

/** The references of one tree of stacks. */
export class StandIns {
  private readonly references = new Map<Json | undefined, Reference>();
  private readonly marks = new Memo<string>();
  private readonly texts = new Memo<string>();
  private readonly forms = new Memo<StandIn['form'] | undefined>();

  constructor(readonly catalog: Catalog) {}

  markOf(reference: Reference): string {
    const { id, attribute } = reference;
    const text = JSON.stringify(reference);
    return this.marks.get(text, '', () => {
      const mark = placeholder(attribute === undefined ? id : `${id}.${attribute}`, text);
      this.references.set(mark, reference);
      return mark;
    });
  }

  /** Undefined unless the value is one reference, and nothing else. */
  referenceIn(value: Json | undefined): Reference | undefined {
    return this.references.get(value);
  }

  /** The stand-in for a mark, if its form is known. */
  textOf(mark: string): string | undefined {
    const reference = this.referenceIn(mark);
    return reference ? this.of(reference)?.text() : PSEUDO_PARAMETERS.get(mark);
  }

  /** Undefined where the catalog does not show the form. */
  of({ id, type, attribute, wiredFrom }: Reference): StandIn | undefined {
    const form = this.forms.get(`${type} ${attribute}`, undefined, () => this.formOf(type, attribute));
    // Resources of different stacks may have one logical ID.
    const seed = `${wiredFrom?.stack.join('/')} ${id}`;
    const text = (): string =>
      this.texts.get(`${type} ${seed} ${attribute}`, '', () => this.makeText(id, type, attribute, seed));
    // Most callers need only the form, and the text takes long to make.
    return form && { form, text };
  }

  /** The attribute that holds a resource's own ARN. */
  arnAttribute(type: string): string | undefined {
    const names = Object.keys(this.catalog.spec(type)?.attributes ?? {});
    return names.find((name) => /Arn$/i.test(name) && isIdentityAttribute(this.catalog, type, name));
  }

  private makeText(id: string, type: string, attribute: string | undefined, seed: string): string {
    const subject = { stackName: 'stack', id, type, seed: newSeed(hex(seed)), properties: {}, note() {} };
    const identity = identityOf(this.catalog, subject);
    return String(attribute === undefined ? identity.ref : identity.attribute(attribute));
  }

  private formOf(type: string, attribute: string | undefined): StandIn['form'] | undefined {
    const spec = this.catalog.spec(type);
    const key = attribute ?? spec?.identifier?.join('|');
    if (!spec || !key || (attribute !== undefined && own(spec.attributes, attribute) !== 'string')) return undefined;
    const text = this.makeText('Any', type, attribute, '');
    if (text.startsWith('arn:') || /Arn\b/i.test(key)) return /^arn:[^|]*$/.test(text) ? 'arn' : undefined;
    if (/Url$/i.test(key)) return 'url';
    // Older schemas call the identifier `Id` whatever it is, so that word alone does not rule out an ARN.
    const isId = /(Id|Identifier|\|\w+)$/.test(key) && this.arnAttribute(type) !== undefined;
    const isName =
      key.endsWith('Name') || (type.startsWith('AWS::ApiGateway') && key.endsWith('Id')) || PREFIXED_ID.test(text);
    return isId || isName ? 'name' : undefined;
  }
}
