import type { Difference } from '../../../comparison/difference.js';
import { formatPath } from '../../../comparison/paths.js';
import { pathOf } from '../../../providers/neutral/stack-paths.js';
import { printable } from '../../../support/printable.js';
import { inline } from '../../../support/text-layout.js';
import { lineDiff } from './line-diff.js';
import { indented, marked, type Style } from './style.js';

const WIDEST_INLINE = 100;

/** A heading for each resource, output or section that differs, and under it each value. */
export function diffLines(differences: readonly Difference[], style: Style): string[] {
  let last: string | undefined;
  return differences.flatMap((difference) => {
    const { stack, kind, id, type, generatedBy, path, action } = difference;
    const subject = `${kind === 'resource' ? '' : `${kind} `}${pathOf(stack, id)}`;
    const title = [subject, type, generatedBy && `[from ${generatedBy}]`]
      .flatMap((part) => (part ? inline(part) : []))
      .join('  ');
    const heading =
      title === last ? [] : [style.paint('bold', marked(style, path.length === 0 ? action : 'modify', title))];
    last = title;
    if (style.detail === 'names') return heading;
    const values = valueLines(difference, style);
    if (path.length === 0) return [...heading, ...indented('    ', values)];
    const name = `    ${marked(style, action, inline(formatPath(path)))}:`;
    return [...heading, ...(values.length === 1 ? [`${name} ${values[0]}`] : [name, ...indented('        ', values)])];
  });
}

function valueLines({ before, after }: Difference, style: Style): string[] {
  const given = [before, after].filter((value) => value !== undefined);
  const short = given.map((value) => printable(JSON.stringify(value))).join(' → ');
  return short.length <= WIDEST_INLINE && !short.includes('\\n') ? [short] : lineDiff(before, after, style, 0);
}
