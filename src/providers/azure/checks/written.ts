import { isMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import { isExpression } from '../model/expression/index.js';
import { field, hasOwnScope, inlineTemplate, isDeployment, sameText } from '../model/keys.js';

/** An expression, where it stands. */
export interface LocatedExpression {
  readonly path: Path;
  readonly source: string;
  /** Whether a `copy` loop is around it. */
  readonly looped: boolean;
  /** Whether it is in a function or an inline template, whose names need not be this template's. */
  readonly foreign: boolean;
}

/** Every expression that ARM evaluates in a template, those that are keys included. */
export function expressionsOf(template: JsonMap): LocatedExpression[] {
  const found: LocatedExpression[] = [];
  function visit(value: Json, path: Path, looped: boolean, foreign: boolean): void {
    if (isExpression(value)) found.push({ path, source: value, looped, foreign });
    if (typeof value !== 'object' || value === null) return;
    const isLooped = looped || isMap(field(value, 'copy')) || field(value, 'input') !== undefined;
    for (const [key, item] of Object.entries(value)) {
      // Descriptions are never evaluated.
      if (path.length <= 2 && (sameText(key, 'metadata') || sameText(key, 'comments')) && path[0] !== 'variables')
        continue;
      if (isExpression(key)) found.push({ path: [...path, key], source: key, looped: isLooped, foreign });
      if (sameText(key, 'properties') && isDeployment(value) && isMap(item)) {
        for (const [name, inner] of Object.entries(item)) {
          if (sameText(name, 'template') && ownScopeTemplate(value, template)) continue;
          visit(inner, [...path, key, name], isLooped, foreign || sameText(name, 'template'));
        }
      } else visit(item, [...path, key], isLooped, foreign || (path.length === 0 && sameText(key, 'functions')));
    }
  }
  visit(template, [], false, false);
  return found;
}

/** The template that a deployment holds inline, if its names are its own. It is then checked like any other. */
export function ownScopeTemplate(resource: Json, holder: JsonMap): JsonMap | undefined {
  return hasOwnScope(resource, holder) && isMap(resource) ? inlineTemplate(resource) : undefined;
}
