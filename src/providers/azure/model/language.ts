import type { Language } from '../../contract/language.js';
import { stemOf } from '../../neutral/rehearsing.js';
import { templateFiles } from './files.js';
import { literalsIn } from './literals.js';
import { isStateful, outline } from './outline.js';
import { accessRules } from './semantics/access.js';
import { TemplateResolver } from './semantics/resolver.js';

export const language: Language = {
  outline,
  literalsIn,
  filesFor: (document, before) => templateFiles(stemOf(before), document),
  evaluate: (template, environment) => new TemplateResolver(template, environment),
  holdsData: isStateful,
  accessRules,
};
