import type { Semantics } from '../../../contract/semantics.js';
import { isStateful } from '../outline.js';
import { accessRules } from './access.js';
import { TemplateResolver } from './resolver.js';

export const semantics: Semantics = {
  resolver: (outline, context) => new TemplateResolver(outline, context),
  holdsData: isStateful,
  accessRules,
};
