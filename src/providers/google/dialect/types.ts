import type { Expression } from '../../../dsl/types/values.js';

/** What Deployment Manager tells a template about its deployment. */
export type EnvironmentName =
  'deployment' | 'name' | 'project' | 'project_number' | 'current_time' | 'type' | 'username';

/** Jinja, which Deployment Manager renders before it makes any resource. */
export interface GoogleFunctions {
  /**
   * One of the deployment's environment variables.
   *
   * @example
   * bucket.properties.name = t.str`${t.fn.env('project')}-assets`;
   */
  env(name: EnvironmentName): Expression;
  /**
   * A Jinja expression, without its braces. Its value keeps its type, and is quoted for you.
   *
   * @example
   * group.properties.targetSize = t.fn.expr('properties["size"] * 2');
   */
  expr(code: string): Expression;
  /**
   * A Jinja statement, without its braces. It may be a part of some text, an item of a list, or stand among the
   * resources.
   *
   * @example
   * server.properties.tags.items = [t.fn.statement('if properties["public"]'), 'web', t.fn.statement('endif')];
   */
  statement(code: string): Expression;
}
