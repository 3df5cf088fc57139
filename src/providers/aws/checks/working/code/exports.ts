// Reads what a module exports from its text, which is never run. Whatever is not plain to see may export anything.

import { isKnown } from '../../../../../values/marks.js';

export interface Exports {
  /** Those that are plain to see, to suggest. */
  readonly names: readonly string[];
  mayHave(name: string): boolean;
}

const groupsOf = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, group = '']) => group);
const wordsOf = (text: string): string[] => text.match(/[\w$]+/g) ?? [];

/** JavaScript and TypeScript, as an ES module or in CommonJS. */
export function nodeExports(source: string): Exports {
  const text = source.replace(/^[ \t]*(\/\/.*|\/\*[\s\S]*?\*\/)/gm, '');
  const lists = groupsOf(text, /\bexport\s*\{([^}]*)\}/g).flatMap((list) => list.split(','));
  const [literal = ''] = groupsOf(text, /\bmodule\.exports\s*=\s*\{([\s\S]*)/g);
  const names = [
    ...groupsOf(text, /\bexport\s+(?:async\s+)?(?:function\s*\*?|const|let|var|class)\s*([\w$]+)/g),
    ...groupsOf(text, /\bexport\s+(default)\b/g),
    ...groupsOf(text, /\bexports\.([\w$]+)/g),
    ...lists.flatMap((item) => wordsOf(item).slice(-1)),
  ];
  const isOpen =
    /\bexport\s*(\*|=)|\bexports\b(?!\.|\s*=\s*(\{|async\b|function\b|\([^()]*\)\s*=>)|,\s*["']__esModule)/.test(
      text,
    ) || literal.includes('...');
  // A declaration may bind several names, or take an object apart.
  const others = (): string[] => [
    ...groupsOf(text, /\bexport\s+(?:const|let|var)\s*([{[][^=]*)/g).flatMap(wordsOf),
    ...groupsOf(text, /(?:,\s*|\bthis\.)([\w$]+)\s*(?::[^=,()]+)?=(?![=>])/g),
    ...groupsOf(literal, /(?<!:\s*|[\w$])([\w$]+)/g),
  ];
  return exportsOf(text, names, others, isOpen);
}

export function pythonExports(source: string): Exports {
  const text = source.replace(/^\s*#.*/gm, '');
  const names = groupsOf(text, /^(?:async\s+)?def\s+(\w+)/gm);
  const others = (): string[] => [
    ...groupsOf(text, /\b(?:def|class)\s+(\w+)/g),
    ...groupsOf(text, /(?:^|[;:])[ \t]*([\w, ]+)(?::[^=\n]+)?=/gm).flatMap(wordsOf),
    ...groupsOf(text, /\bimport\s+(\([^)]*\)|(?:\\\r?\n|.)*)/g).flatMap(wordsOf),
  ];
  return exportsOf(text, names, others, /\bimport\s+\*|^def __getattr__|\b(globals|exec)\(/m.test(text));
}

function exportsOf(text: string, names: string[], others: () => string[], isOpen: boolean): Exports {
  // A value that is not known yet may be the code itself.
  const mayBeElsewhere = !isKnown(text) && (names.length === 0 || /^\ufdd0/m.test(text));
  return {
    names: [...new Set(names)],
    mayHave: (name) => isOpen || mayBeElsewhere || names.includes(name) || others().includes(name),
  };
}
