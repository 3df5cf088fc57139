import { isMap } from '../../../support/values.js';

export const TEMPLATE_VERSION = '2021-04-16';
export const SECTIONS = 'heat_template_version description parameter_groups parameters conditions resources outputs';
export const RESOURCE_KEYS = 'type properties metadata depends_on deletion_policy update_policy external_id condition';
export const OUTPUT_KEYS = 'value description condition';
export const PSEUDO_PARAMETERS: readonly string[] = ['OS::stack_name', 'OS::stack_id', 'OS::project_id'];

/** The functions that take a list of arguments, those that take a map, and those that take a name. */
const WITH_LIST =
  /^(list_join|list_concat|list_concat_unique|str_split|map_merge|map_replace|digest|filter|contains|if)$/;
const WITH_MAP = /^(str_replace|str_replace_strict|str_replace_vstrict|repeat|yaql|make_url)$/;
const WITH_NAME = /^(get_param|get_resource|get_attr|get_file|resource_facade)$/;

/** The function that a map calls, with its arguments. Only a map with one key is a call. */
export function callIn<T>(map: Readonly<Record<string, T>>): [name: string, args: T] | undefined {
  const [call, second] = Object.entries(map);
  if (!call || second) return undefined;
  const [name, args] = call;
  // `digest` or `filter` may also be the name of the only parameter or resource in a section.
  const isData = Array.isArray(args) ? WITH_MAP.test(name) : isMap(args) && !callIn(args) && WITH_LIST.test(name);
  if (name === 'repeat' && !(isMap(args) && 'for_each' in args)) return undefined;
  return !isData && [WITH_LIST, WITH_MAP, WITH_NAME].some((names) => names.test(name)) ? call : undefined;
}

/** The name of the function that a value calls, if it calls one. */
export function calledBy(value: unknown): string | undefined {
  return isMap(value) ? callIn(value)?.[0] : undefined;
}

/** Whether a resource's type is the name of a template's file. */
export function isTemplateFile(type: unknown): type is string {
  return typeof type === 'string' && /\.(yaml|template)$/.test(type);
}
