// Jinja cannot compute with a mark, so the code that would is replaced by a mark of its own before the template is rendered.

import { isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { asChoice, computed, isKnown } from '../../../../values/marks.js';
import { definedBy, isPlain, keywordOf, readsOf, tagsIn } from '../jinja-code.js';
import { toJinja } from '../print-jinja.js';
import { expression, piecesOf, show, showTag, soleTag, type Tag } from '../text.js';
import { render } from './render.js';

export type Variables = Readonly<Record<'properties' | 'env', JsonMap>>;

/**
 * Renders a printed template whose variables may hold marks. If a statement depends on one, or Jinja fails, no
 * statement is run: each resource is there once, and whatever a statement may have a part in is unknown.
 */
export function renderWithUnknowns(content: JsonMap, variables: Variables): JsonMap {
  const inputsOf = ({ code }: Tag): Json[] =>
    readsOf(code).map(
      ({ holder, name }) => (name === undefined ? variables[holder] : own(variables[holder], name)) ?? null,
    );
  const statements = tagsIn(content).flatMap(({ tag }) => (tag.kind === 'statement' ? tag : []));
  const defined = statements.flatMap(definedBy);
  const fromStatements = statements.map((tag) => {
    const mark = computed(tag.code, [tag.code, ...inputsOf(tag)]);
    return /^(el)?if$/.test(keywordOf(tag)) ? asChoice(mark) : mark;
  });

  function attempt(runsStatements: boolean): JsonMap {
    const unknowns: Json[] = [];
    const unknown = (label: string, tags: readonly Tag[], written: Json): Tag => {
      const words = tags.flatMap(({ code }) => code.match(/\w+/g) ?? []);
      const isAffected = tags.some(({ kind }) => kind === 'statement') || words.some((word) => defined.includes(word));
      const chosenOrRead = tags.flatMap((tag) => (tag.kind === 'statement' ? [] : inputsOf(tag)));
      const mark = computed(label, [written, ...chosenOrRead, ...(isAffected ? fromStatements : [])]);
      return expression(`sfn_unknown[${unknowns.push(mark) - 1}]`);
    };
    const needsUnknown = (tag: Tag): boolean => !isPlain(tag) && (!runsStatements || !isKnown(inputsOf(tag)));
    const text = (jinja: string): string =>
      show(
        piecesOf(jinja).map((it) =>
          typeof it !== 'string' && needsUnknown(it) ? unknown(it.code, [it], it.code) : it,
        ),
      );
    const prepared = (value: Json): Json => {
      if (isMap(value))
        return Object.fromEntries(Object.entries(value).map(([key, item]) => [text(key), prepared(item)]));
      const outer = Array.isArray(value) ? value.filter((item) => soleTag(item, 'statement')) : value;
      const statement = runsStatements ? undefined : tagsIn(outer).find(({ tag }) => tag.kind === 'statement');
      if (statement)
        return showTag(
          unknown(
            statement.tag.code,
            tagsIn(value).map(({ tag }) => tag),
            value,
          ),
        );
      return Array.isArray(value) ? value.map(prepared) : typeof value === 'string' ? text(value) : value;
    };
    const resources = (content.resources as Json[]).filter((item) => runsStatements || isMap(item));
    const source = toJinja(prepared({ ...content, resources }) as JsonMap);
    return render('the template', source, { ...variables, sfn_unknown: unknowns });
  }

  try {
    if (statements.every((tag) => isKnown(inputsOf(tag)))) return attempt(true);
  } catch {
    // The checks and the service report what is wrong with it.
  }
  return attempt(false);
}
