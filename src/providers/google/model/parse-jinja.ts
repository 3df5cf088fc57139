import { isMap, type Json, type JsonMap } from '../../../support/values.js';
import { absentWord, MACROS, TEXT_MACRO, toJinja, VALUE_MACRO } from './print-jinja.js';
import { expression, piecesOf, show, type Tag } from './text.js';
import { fromYaml } from './yaml.js';

const CALL = new RegExp(`^(?:${TEXT_MACRO}|${VALUE_MACRO})\\((.*)\\)$`, 's');

/** The printed form of a file that `toJinja` wrote. Any other file gives undefined. */
export function fromJinja(file: string): JsonMap | undefined {
  const word = absentWord(file);
  const tags: Tag[] = [];
  let yaml = '';
  for (const piece of piecesOf(file.startsWith(MACROS) ? file.slice(MACROS.length) : file)) {
    if (typeof piece === 'string') yaml += piece;
    else {
      // Only a statement that is an item of a list starts a line.
      const comma = piece.kind === 'statement' && /\n *$/.test(yaml.slice(yaml.lastIndexOf('\n'))) ? ',' : '';
      const code = piece.kind === 'expression' ? CALL.exec(piece.code)?.[1] : undefined;
      yaml += `${word}${tags.push(code === undefined ? piece : expression(code)) - 1}_${comma}`;
    }
  }

  const placeholder = new RegExp(`${word}(\\d+)_`);
  const text = (value: string): string =>
    show(value.split(placeholder).map((part, index) => (index % 2 === 0 ? part : (tags[Number(part)] as Tag))));
  const restore = (value: Json): Json => {
    if (typeof value === 'string') return text(value);
    if (Array.isArray(value)) return value.map(restore);
    return isMap(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [text(key), restore(item)]))
      : value;
  };
  try {
    const content = restore(fromYaml(yaml));
    return isMap(content) && (tags.length === 0 || toJinja(content) === file) ? content : undefined;
  } catch {
    return undefined;
  }
}
