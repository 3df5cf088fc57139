import { lookedUpFrom, secretFrom, splitAtMarks } from '../../../../values/marks.js';

/** A mark, which is passed over, or a dynamic reference that holds no other. It may hold marks. */
const REFERENCE = /\ufdd0[^\ufdd2]*\ufdd2|(\{\{resolve:(?:\ufdd0[^\ufdd2]*\ufdd2|(?!\{\{resolve:)[^\ufdd0])*?\}\})/g;
/** Parameter Store also gives the secrets of Secrets Manager, under one path. */
const PLAIN_REFERENCE = /^\{\{resolve:ssm:(?!\/aws\/reference\/secretsmanager\/)/;

/** Changes the text between marks, whose labels look like the variables of `Fn::Sub`. */
export function outsideMarks(text: string, change: (part: string) => string): string {
  return splitAtMarks(text)
    .map((part, at) => (at % 2 === 1 ? part : change(part)))
    .join('');
}

/** Puts a mark, or what `replace` gives for it, in place of each `{{resolve:…}}`. */
export function markDynamicReferences(text: string, replace?: (reference: string, mark: string) => string): string {
  if (!text.includes('{{resolve:')) return text;
  const marked = text.replace(REFERENCE, (whole, reference?: string) => {
    if (reference === undefined) return whole;
    const mark = PLAIN_REFERENCE.test(reference) ? lookedUpFrom(reference) : secretFrom(reference);
    return replace?.(reference, mark) ?? mark;
  });
  return marked === text ? text : markDynamicReferences(marked, replace);
}
